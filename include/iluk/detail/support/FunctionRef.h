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

}  // namespace iluk::detail
