// The hierarchy as the factor's search sees it: something to build, renew and apply.
#pragma once

#include "../tuning/trial/Correction.h"
#include "../tuning/trial/Krylov.h"
#include "Hierarchy.h"

namespace iluk::detail {

template <class Factor, bool Hermitian>
class Offer final : public Correction<typename Factor::Scalar, IdxOf<Factor>, Hermitian> {
  using Scalar = typename Factor::Scalar;
  using Idx = IdxOf<Factor>;
  using Size = SizeOf<Scalar>;
  using Value = RoughOf<Scalar>;
  using Smoother = Inverse<Scalar, Idx, Hermitian>;
  using Form = NaturalForm<Size, Idx>;

 public:
  Index unknowns = 0;  ///< Of a node, once the levels are built.

  /// `update` gives the coarse matrices the values of the call's matrix.
  Offer(Hierarchy<Factor>& hierarchy, const Modes<Value>& modes, int threads, const FunctionRef<void()>& update)
      : m_hierarchy(hierarchy), m_modes(modes), m_threads(threads), m_update(update) {
    this->givenModes = modes.count;
  }

  ILUK_DETAIL_COLD bool build(const MatrixView<Scalar, Idx>& rows, const Form& form,
                              const Smoother& smoother) override {
    const NodeTable<Idx> nodes = NodeFinder<Scalar, Idx>(rows, form).find();
    unknowns = nodes.unknowns;
    const Band<Scalar, Idx> band(rows, nodes, form);
    // So that the couplings depend neither on the modes' units nor on the origin of a rotation.
    Modes<Value> given = m_modes;
    for (Index at = 0; at < given.values.size(); ++at) given.values[at] /= form.ofCol(at / given.count);
    given.orthonormalize(Buffer<Value>(Count{given.count} * given.count).data());
    const Size usual = given.count > 0 ? 1 / std::sqrt(Size(rows.rows)) : 1;

    const bool isHidden =
        given.count == 0 && form.traits.looksDefinite() && (form.traits.equilibrated || !nodes.hasConstants);
    // A solid's slow modes bend, so that long smoothing would lead away from a shift.
    const Buffer<Scalar> slow =
        isHidden ? slowMode(rows, form, smoother, nodes.unknowns > 1 ? 4 : 16) : Buffer<Scalar>();
    const auto unitOf = [&](Index row) { return isHidden ? modulus(slow[row]) / form.ofCol(row) : usual; };
    m_hierarchy = {};
    m_hierarchy.coarsen(band, band.modesFrom(given, unitOf), rows.rows, form);
    return finish(smoother);
  }

  bool renew(const Smoother& smoother) override {
    m_update();
    return finish(smoother);
  }

  bool hasUnitsOf(const Form& form) const override { return m_hierarchy.hasUnitsOf(form); }

  void discard() override { m_hierarchy = {}; }
  bool isBuilt() const override { return m_hierarchy.rows() > 0; }

  void apply(const Smoother& smoother, const Scalar* b, Scalar* x) const override {
    m_hierarchy.apply(
        [&](const Scalar* given, Scalar* result) {
          smoother.solve({given, 1, 1, 0}, {result, 1, 1, 0});
        },
        b, x);
  }

 private:
  /// A symmetric scaling hides the constants. What so many steps of CG on A x = 0 leave of a guess is smooth as they
  /// are (Brezina et al., SIAM J. Sci. Comput. 25, 2004). At a high contrast that still leaves several times the
  /// iterations that the true constants would.
  ILUK_DETAIL_COLD Buffer<Scalar> slowMode(const MatrixView<Scalar, Idx>& rows, const Form& form,
                                           const Smoother& smoother, int steps) const {
    const auto weight = [&](Index row) { return form.ofRow(row) / form.ofCol(row); };
    const auto product = [&](const Buffer<Scalar>& x, Buffer<Scalar>& y) {
      forEachProduct(rows, x.data(), m_threads,
                     [&](Index row, const Scalar& sum) { y[row] = scaledBy(sum, weight(row)); });
    };
    const auto inverse = [&](const Buffer<Scalar>& b, Buffer<Scalar>& x) {
      for (Index row = 0; row < rows.rows; ++row) x[row] = scaledBy(b[row], 1 / weight(row));
      smoother.solve({x.data(), 1, 1, 0}, {x.data(), 1, 1, 0});
    };
    Buffer<Scalar> slow(rows.rows), residual(rows.rows);
    for (Index row = 0; row < rows.rows; ++row)
      slow[row] = fromRough<Scalar>(1 / std::sqrt(modulus(rows.entryAt(row, row)) * weight(row)));
    product(slow, residual);
    combine<Scalar>(0, slow, -1, residual);
    // Once the residual is gone, so is the mode.
    constexpr double goneSquare = 1e-8;
    Cg<Scalar> cg(std::move(residual));
    for (int step = 0; step < steps; ++step) {
      if (!(cg.step({product, inverse, slow}).square > goneSquare)) break;
    }
    return slow;
  }

  bool finish(const Smoother& smoother) {
    if (!m_hierarchy.factorize(m_threads, smoother.factor.negated)) return false;
    std::tie(this->rowsVisited, this->entriesVisited) = m_hierarchy.work();
    this->floats = m_hierarchy.hasFloatingPart();
    return true;
  }

  Hierarchy<Factor>& m_hierarchy;
  const Modes<Value>& m_modes;
  int m_threads;
  FunctionRef<void()> m_update;
};

}  // namespace iluk::detail
