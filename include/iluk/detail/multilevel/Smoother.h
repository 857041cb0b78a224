// Makes the user's factor a cheap smoother for the length of a call, in all that the user has left open.
#pragma once

#include "../../IncompleteFactorization.h"

namespace iluk::detail {

struct SettingsAccess {
  template <class Factor>
  static Settings& of(Factor& factor) {
    return factor.m_state.settings();
  }
};

/// Level 0 in the given order, or the natural one if that is empty, unless the fill or the order is set. The setters
/// would not do: what they had set could later not be told from the user's wish, and to undo it would discard the
/// analysis.
class AsSmoother {
 public:
  AsSmoother(Settings& settings, Buffer<Index>& order)
      : m_settings(settings), m_order(order), m_level(settings.level), m_ordering(settings.ordering) {
    if (settings.automatic() && !settings.wantedThreshold().isSet) settings.level = 0;
    if (m_ordering != Ordering::Auto) return;
    settings.ordering = order.empty() ? Ordering::Natural : Ordering::Custom;
    settings.permutation.swap(m_order);
  }
  AsSmoother(const AsSmoother&) = delete;
  AsSmoother& operator=(const AsSmoother&) = delete;
  ~AsSmoother() {
    m_settings.level = m_level;
    m_settings.ordering = m_ordering;
    if (m_ordering == Ordering::Auto) m_settings.permutation.swap(m_order);
  }

 private:
  Settings& m_settings;
  Buffer<Index>& m_order;
  int m_level;
  Ordering m_ordering;
};

}  // namespace iluk::detail
