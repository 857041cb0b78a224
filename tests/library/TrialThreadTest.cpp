// The search for fill by size finds and counts on two threads what it does on one.
#include "support/Stages.h"
#include "support/Systems.h"

#ifdef _OPENMP
#include <omp.h>

#include <climits>

using namespace support;

namespace {

/// The forms in which a trial reads a matrix.
enum class TrialForm { Definite, WithBreakdowns, WithStrayEntries, Unsymmetric };

/// A mesh in an order of strips, with all that a trial needs to know of it.
struct TrialInput {
  using Rows = detail::MatrixView<double, int>;
  static constexpr detail::TrialLimits unlimited{INT_MAX, iluk::LevelRule::Sum, 0.01, INT_MAX, INT_MAX};

  explicit TrialInput(TrialForm form, iluk::Ordering ordering = iluk::Ordering::TwistedRCM)
      : stages(matrixIn(form), 0, ordering), rows(stages.view()), traits(detail::findTraits(rows, false)) {}

  static Matrix matrixIn(TrialForm form) {
    Matrix matrix = problems::meshMatrix({2, 4000, 1, form == TrialForm::Unsymmetric ? 0.5 : 0});
    const Eigen::Index size = matrix.rows();
    if (form == TrialForm::WithBreakdowns) {
      // The signs hide from the row sums that the weak diagonal has made it indefinite.
      const Eigen::VectorXd signs = problems::randomVector(size).cwiseSign();
      matrix.diagonal() *= 0.97;  // The shift that mends this stays below its cap, and differs between the halves.
      matrix = Matrix(signs.asDiagonal() * matrix * signs.asDiagonal());
    }
    // The mesh is numbered at random, so these couple the halves far from their seam, in one direction each.
    for (int row = 0; form == TrialForm::WithStrayEntries && row < 6; ++row) matrix.coeffRef(row, size - 1 - row) += 0;
    matrix.makeCompressed();
    return matrix;
  }

  /// The columns that were kept, or none, and the products that were counted.
  std::pair<detail::Buffer<int>, detail::Count> search(const detail::TrialLimits& limits, int threads) const {
    allowTeams();
    detail::Count products = 0;
    const auto kept = detail::SizeFill<Rows, int>(rows, stages.transform, traits).find(limits, true, threads, products);
    return {kept ? kept->colIndices : detail::Buffer<int>(), products};
  }

  Stages<false> stages;
  Rows rows;
  detail::Traits traits;
};

constexpr TrialForm trialForms[] = {TrialForm::Definite, TrialForm::WithBreakdowns, TrialForm::WithStrayEntries,
                                    TrialForm::Unsymmetric};

}  // namespace

TEST_CASE("Turns that were taken ahead give the pivots of turns in order", "[threads]") {
  using Turns = detail::TrialTurns<TrialInput::Rows, int>;
  for (const TrialForm form : trialForms) {
    CAPTURE(form);
    const TrialInput input(form);
    const detail::TrialMatrix<TrialInput::Rows, int> matrix(input.rows, input.stages.transform, input.traits);
    REQUIRE(matrix.isDefinite() == (form != TrialForm::Unsymmetric));
    detail::TrialFactor<double, int> inOrder(matrix.size(), matrix.isHermitian());
    Turns(matrix, inOrder, TrialInput::unlimited, 0).takeUpTo(matrix.size());

    detail::TrialFactor<double, int> joined(matrix.size(), matrix.isHermitian());
    Turns first(matrix, joined, TrialInput::unlimited, 0);
    Turns ahead(matrix, joined, TrialInput::unlimited, matrix.seams()[0]);
    ahead.takeIndependent();
    first.takeUpTo(matrix.seams()[0]);
    const detail::Count inFirstHalf = first.elimination().products();
    first.adopt(ahead);
    REQUIRE(ahead.elimination().products() > 0);
    CHECK(first.elimination().products() == inFirstHalf + ahead.elimination().products());
    first.takeUpTo(matrix.size());
    CHECK(joined.pivots == inOrder.pivots);
  }
}

TEST_CASE("Two threads keep the fill of one, and stop at the same count of products", "[threads]") {
  for (const TrialForm form : trialForms) {
    const TrialInput input(form, form == TrialForm::Definite ? iluk::Ordering::StripedRCM : iluk::Ordering::TwistedRCM);
    const auto [columns, products] = input.search(TrialInput::unlimited, 1);
    REQUIRE(columns.size() > input.rows.entries());
    // The limits fall in the first half, in the second, at its end and beyond.
    for (const int percent : {20, 45, 70, 99, 100, 300}) {
      CAPTURE(form, percent);
      detail::TrialLimits byProducts = TrialInput::unlimited, byEntries = TrialInput::unlimited;
      byProducts.products = products * percent / 100;
      byEntries.entries = detail::Count{columns.size() - input.rows.rows} * percent / 100;
      for (const detail::TrialLimits& limits : {byProducts, byEntries}) {
        const auto onTwo = input.search(limits, 2);
        CHECK(onTwo.first.empty() == (percent < 100));
        CHECK((onTwo == input.search(limits, 1)));
      }
    }
  }
}

TEMPLATE_TEST_CASE("A threshold gives the same bits on two threads", "[threads]", Lu, Cholesky) {
  const problems::System<> system = problems::meshSystem({2, 4000});
  const auto solution = [&](int threads) {
    allowTeams();
    TestType p;
    p.setLevel(9).setFillThreshold(0.01).setOrdering(iluk::Ordering::TwistedRCM).setThreads(threads);
    return Eigen::VectorXd(p.compute(system.matrix).solve(system.b));
  };
  CHECK(solution(2) == solution(1));
}

TEST_CASE("Memory that runs out on either of two threads is told to the caller", "[threads]") {
  for (const int failing : {0, 1}) {
    int threadOf[2] = {-1, -1};
    const auto work = [&](int job) {
      threadOf[job] = omp_get_thread_num();
      if (job == failing) throw std::bad_alloc();
    };
    allowTeams();
    CHECK_THROWS_AS(detail::runBoth([&] { work(0); }, [&] { work(1); }), std::bad_alloc);
    CHECK(threadOf[0] == 0);
    CHECK(threadOf[1] == 1);
  }
}

#endif
