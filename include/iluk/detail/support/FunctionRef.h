// A reference to a callable. The callee is compiled once, so it rounds alike whoever calls it.
#pragma once

namespace iluk::detail {

template <class Signature>
class FunctionRef;

template <class Result, class... Arguments>
class FunctionRef<Result(Arguments...)> {
 public:
  template <class Callable>
  FunctionRef(const Callable& callable)
      : m_callable(&callable), m_call([](const void* target, Arguments... arguments) -> Result {
          return (*static_cast<const Callable*>(target))(arguments...);
        }) {}

  Result operator()(Arguments... arguments) const { return m_call(m_callable, arguments...); }

 private:
  const void* m_callable;
  Result (*m_call)(const void*, Arguments...);
};

/// Calls `work` in a way that the compiler cannot follow. g++ takes a function that always calls a cold one for cold
/// too, and would optimise the user's own loops in it for size. So every way into cold code passes through here.
template <class Work>
void callOpaquely(const Work& work) {
  void (*const volatile call)(const Work&) = [](const Work& same) { same(); };
  call(work);
}

}  // namespace iluk::detail
