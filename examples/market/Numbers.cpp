#include "market/Numbers.h"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <cstdint>
#include <limits>
#include <string>
#include <system_error>

namespace market::detail {
namespace {

// The next word, with what a message about it needs.
class Word {
 public:
  Word(Lines& lines, std::string_view what) : m_lines(lines), m_what(what), m_text(lines.word(what)) {}

  // Saturates, which leaves a huge number to the caller's range check.
  std::int64_t toWhole() const {
    std::int64_t value = 0;
    const std::errc error = convert(m_text, value);
    if (error == std::errc::invalid_argument) {
      fail(hasComma() ? "has a comma; separate numbers with spaces, and do not group digits" : "is not a whole number");
    }
    if (error == std::errc()) return value;
    return m_text.front() == '-' ? std::numeric_limits<std::int64_t>::min() : std::numeric_limits<std::int64_t>::max();
  }

  double toReal() const {
    double value = 0;
    std::errc error = convert(m_text, value);
    if (error == std::errc::invalid_argument) error = convert(withCExponent(), value);
    if (error == std::errc::invalid_argument) {
      fail(hasComma() ? "has a comma; write a decimal point, and do not group digits" : "is not a number");
    }
    if (error != std::errc()) fail("is out of the range of a double");
    if (!std::isfinite(value)) fail("is not finite");
    return value;
  }

  [[noreturn]] void fail(const std::string& cause) const {
    m_lines.fail("the " + std::string(m_what) + ' ' + quote(m_text) + ' ' + cause);
  }

 private:
  // As std::from_chars, but allows a plus sign and demands that the number be all of the text.
  template <class Number>
  static std::errc convert(std::string_view text, Number& value) {
    if (text.size() > 1 && text[0] == '+' && text[1] != '-') text.remove_prefix(1);
    const char* const end = text.data() + text.size();
    const auto [stop, error] = std::from_chars(text.data(), end, value);
    return stop == end ? error : std::errc::invalid_argument;
  }

  // Fortran writes 1.0D+00 for 1.0e+00.
  std::string withCExponent() const {
    const auto isFortranExponent = [](char c) { return c == 'D' || c == 'd'; };
    std::string text(m_text);
    std::replace_if(text.begin(), text.end(), isFortranExponent, 'e');
    return text;
  }

  bool hasComma() const { return m_text.find(',') != std::string_view::npos; }

  const Lines& m_lines;
  std::string_view m_what;
  std::string_view m_text;
};

}  // namespace

int readSize(Lines& lines, std::string_view what, int limit, std::string_view limitName) {
  const Word word(lines, what);
  const std::int64_t size = word.toWhole();
  if (size < 0) word.fail("is negative");
  if (size > limit) word.fail("is past the limit of " + std::to_string(limit) + " (" + std::string(limitName) + ')');
  return static_cast<int>(size);
}

int readIndex(Lines& lines, std::string_view what, int size) {
  const Word word(lines, what);
  const std::int64_t index = word.toWhole();
  if (index == 0) word.fail("is out of range; Matrix Market counts from 1, so add 1 to every index");
  if (index < 0 || index > size) word.fail("is out of range; the size line allows 1 to " + std::to_string(size));
  return static_cast<int>(index - 1);
}

double readReal(Lines& lines, std::string_view what) { return Word(lines, what).toReal(); }

double readInteger(Lines& lines, std::string_view what) {
  const Word word(lines, what);
  const double value = word.toReal();
  if (value != std::trunc(value)) word.fail("is not an integer; change the banner's field to real");
  if (std::abs(value) >= 0x1p53) {
    word.fail("may not fit a double exactly; to round it, change the banner's field to real");
  }
  return value;
}

}  // namespace market::detail
