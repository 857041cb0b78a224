// Lets `Frozen` tell a preconditioner that counts its use of each further matrix that its factor serves.
#pragma once

namespace iluk::detail {

struct UseAccess {
  /// It does nothing for a preconditioner that does not count.
  template <class Preconditioner>
  static void noteMatrix(Preconditioner& preconditioner) {
    noteIfCounted(preconditioner, 0);
  }

 private:
  template <class Preconditioner>
  static auto noteIfCounted(Preconditioner& preconditioner, int /*preferred*/)
      -> decltype(preconditioner.uses().noteMatrix()) {
    preconditioner.uses().noteMatrix();
  }
  template <class Preconditioner>
  static void noteIfCounted(Preconditioner& /*preconditioner*/, long /*fallback*/) {}
};

}  // namespace iluk::detail
