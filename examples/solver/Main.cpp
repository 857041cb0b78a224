// Solves a system from a Matrix Market file, and prints what the preconditioner did. See --help.
#include <cstdio>
#include <filesystem>
#include <fstream>
#include <iostream>
#include <stdexcept>

#include "Attempt.h"
#include "Picture.h"
#include "Progress.h"
#include "problems/Mesh.h"

namespace solver {
namespace {

using Complex = std::complex<double>;

market::AnyMatrix readFile(const std::string& path) {
  const Progress progress("Reading " + path);
  return market::read(path);
}

struct Input {
  std::string name;
  market::AnyMatrix matrix;
  std::optional<market::AnyMatrix> rhs;
};

Input inputOf(const Arguments& arguments) {
  if (!arguments.matrixFile.empty()) return {arguments.matrixFile, readFile(arguments.matrixFile), {}};
  if (arguments.problem != Problem::Mesh) {
    return {"Built-in convection-diffusion problem", problems::assemble({2, 200, problems::Stencil::Star, 1, 0.5}), {}};
  }
  const problems::System<> mesh = problems::meshSystem({2, 40'000});
  return {"Built-in heat conduction on an unstructured mesh", mesh.matrix,
          problems::Matrix(mesh.b.normalized().sparseView())};
}

template <class Scalar>
market::Sparse<Scalar> as(const market::AnyMatrix& any) {
  if (const auto* real = std::get_if<market::Sparse<double>>(&any)) return real->cast<Scalar>();
  return std::get<market::Sparse<Scalar>>(any);
}

template <class Scalar>
problems::Vector<Scalar> asColumn(const market::AnyMatrix& any, Eigen::Index size, const std::string& path) {
  const market::Sparse<Scalar> matrix = as<Scalar>(any);
  if (matrix.rows() != size || matrix.cols() != 1) {
    throw std::runtime_error(path + ": is " + std::to_string(matrix.rows()) + " x " + std::to_string(matrix.cols()) +
                             ", but the matrix needs one column of " + std::to_string(size) + " rows");
  }
  return matrix.toDense();
}

Eigen::VectorXi readPermutation(const std::string& path, Eigen::Index size) {
  const Eigen::ArrayXcd values = asColumn<Complex>(readFile(path), size, path);
  const Eigen::ArrayXd positions = values.real().round().min(double(size)).max(1);
  if ((values != positions.cast<Complex>()).any()) {
    throw std::runtime_error(path + ": positions must be whole numbers from 1 to " + std::to_string(size));
  }
  return positions.cast<int>() - 1;
}

template <class Scalar>
bool isHermitian(const market::Sparse<Scalar>& matrix) {
  return matrix.rows() == matrix.cols() && matrix.isApprox(market::Sparse<Scalar>(matrix.adjoint()), 1e-8);
}

/// Before the work, so that a slip in a name costs neither the run nor an input file.
void checkOutputs(const Arguments& a) {
  namespace fs = std::filesystem;
  for (const std::string* output : {&a.solutionFile, &a.pictureFile}) {
    if (output->empty()) continue;
    const fs::path path = fs::weakly_canonical(fs::absolute(*output));
    if (!fs::is_directory(path.parent_path())) throw std::runtime_error(*output + ": its folder does not exist");
    for (const std::string* other : {&a.matrixFile, &a.rhsFile, &a.permutationFile, &a.solutionFile}) {
      if (other != output && !other->empty() && fs::weakly_canonical(fs::absolute(*other)) == path) {
        throw std::runtime_error(*output + ": is named twice, and would be overwritten");
      }
    }
  }
}

template <class Scalar>
void writePicture(const System<Scalar>& system, const Attempt<Scalar>& attempt, const Arguments& arguments) {
  const Progress progress("Drawing " + arguments.pictureFile);
  problems::Matrix pattern = system.matrix.real();
  if (arguments.cholesky) pattern = problems::Matrix(pattern).selfadjointView<Eigen::Lower>();
  const std::string svg = drawPattern(attempt.rowPermutation * problems::Matrix(pattern * attempt.colPermutation),
                                      attempt.level, arguments.rule, attempt.sizedFactor);
  std::ofstream file(arguments.pictureFile);
  if (!(file << svg).flush()) throw std::runtime_error(arguments.pictureFile + ": cannot be written");
}

/// Returns whether the system was solved.
template <class Scalar>
bool printRow(const Attempt<Scalar>& attempt, const Arguments& arguments) {
  const problems::Solved<Scalar>& solved = attempt.solved;
  const bool isSolved =
      solved.computed && solved.residual <= std::min(100 * arguments.tolerance, std::sqrt(arguments.tolerance));
  std::printf("%-15s", attempt.name.c_str());
  if (solved.computed) {
    std::printf(attempt.fillRatio > 0 ? "%6.2f" : "     -", attempt.fillRatio);
    std::printf("%12ld%15.2e%13.2f%11.2f%11.2f  %s\n", long(solved.iterations), solved.residual,
                1000 * solved.computeSeconds, 1000 * solved.solveSeconds,
                1000 * (solved.computeSeconds + solved.solveSeconds), isSolved ? "solved" : "NOT SOLVED");
  } else {
    std::printf("NOT SOLVED: no factor. %s\n", attempt.report.c_str());
  }
  std::fflush(stdout);
  return isSolved;
}

template <class Scalar>
int solveSystem(const Input& input, const Arguments& arguments) {
  System<Scalar> system{as<Scalar>(input.matrix), {}, {}};
  const Eigen::Index size = system.matrix.rows();
  std::cout << input.name << ": " << size << " x " << system.matrix.cols() << ", " << system.matrix.nonZeros()
            << " entries" << std::endl;
  if (size == 0 || system.matrix.cols() == 0) {
    throw std::runtime_error("the matrix is empty, so there is nothing to solve");
  }
  system.b = input.rhs ? asColumn<Scalar>(*input.rhs, size, arguments.rhsFile) : problems::rightHandSide(system.matrix);
  if ((arguments.cholesky || arguments.method == Method::Cg) && !isHermitian(system.matrix)) {
    std::cerr << "warning: the matrix is not symmetric or Hermitian, as --cholesky and --method cg assume\n";
  }
  if (!arguments.permutationFile.empty()) system.permutation = readPermutation(arguments.permutationFile, size);

  const Attempt<Scalar> attempt = attemptWithIluk(system, arguments, arguments.level);
  if (attempt.invalidInput) throw std::runtime_error(attempt.report);
  if (attempt.solved.computed) std::cout << attempt.report << '\n';
  if (arguments.explain) {
    const std::string& text = attempt.explanation;
    std::cout << "\nThe choice:\n" << text.substr(0, text.find_last_not_of('\n') + 1) << '\n';
  }
  std::cout << "\npreconditioner   fill  iterations  true residual   compute ms   solve ms   total ms" << std::endl;
  const bool isSolved = printRow(attempt, arguments);

  if (!arguments.solutionFile.empty()) {
    if (isSolved) {
      market::write(arguments.solutionFile, Eigen::Matrix<Scalar, Eigen::Dynamic, Eigen::Dynamic>(attempt.solved.x));
    }
    if (!isSolved) std::cerr << arguments.solutionFile << " was not written, as there is no solution.\n";
  }
  if (!arguments.pictureFile.empty()) {
    if (attempt.solved.computed) writePicture(system, attempt, arguments);
    if (!attempt.solved.computed) std::cerr << arguments.pictureFile << " was not written, as there is no factor.\n";
  }

  if (arguments.compare) {
    Arguments other = arguments;
    other.multilevel = !arguments.multilevel;
    printRow(attemptWithIluk(system, other, arguments.level), arguments);
    other.multilevel = false;
    for (int level = 0; level <= 3; ++level) {
      if (level != arguments.level) printRow(attemptWithIluk(system, other, level), arguments);
    }
  }
  if (arguments.compare || arguments.withIlut) printRow(attemptWithIlut(system, arguments), arguments);
  return isSolved ? 0 : 1;
}

int run(const Arguments& arguments) {
  if (arguments.help) {
    std::cout << helpText();
    return 0;
  }
  checkOutputs(arguments);
  Eigen::setNbThreads(arguments.threads);
  Input input = inputOf(arguments);
  if (!arguments.rhsFile.empty()) input.rhs = readFile(arguments.rhsFile);
  const auto isComplex = [](const market::AnyMatrix& any) {
    return std::holds_alternative<market::Sparse<Complex>>(any);
  };
  return isComplex(input.matrix) || (input.rhs && isComplex(*input.rhs)) ? solveSystem<Complex>(input, arguments)
                                                                         : solveSystem<double>(input, arguments);
}

}  // namespace
}  // namespace solver

int main(int argc, char** argv) {
  try {
    return solver::run(solver::parseArguments({argv + 1, argv + argc}));
  } catch (const std::invalid_argument& error) {
    std::cerr << "error: " << error.what() << "; see --help\n";
  } catch (const std::bad_alloc&) {
    std::cerr << "error: out of memory; try a lower --level or --fillfactor\n";
  } catch (const std::exception& error) {
    std::cerr << "error: " << error.what() << '\n';
  }
  return 2;
}
