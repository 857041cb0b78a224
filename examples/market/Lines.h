// Splits text into lines and words, and knows which line to blame.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>

namespace market::detail {

/// A cursor that starts before the first line. Lines end in LF, CRLF or CR.
class Lines {
 public:
  Lines(std::string_view text, std::string_view name) : m_unreadText(text), m_name(name) {}

  /// Moves to the next line that is not blank; false if there is none.
  bool next();
  /// Moves to the next line that holds more than a comment, and drops its comment; false if there is none.
  bool nextData();

  /// Takes the line's next word. `what` names it in the message if it is missing.
  std::string_view word(std::string_view what);
  bool hasWord() const { return !m_unreadWords.empty(); }
  /// Fails if words are left on the line. `layout` says what the line should hold.
  void expectEnd(std::string_view layout);

  std::size_t number() const { return m_number; }
  [[noreturn]] void fail(const std::string& cause) const;

 private:
  std::string_view m_unreadText;
  std::string_view m_unreadWords;  // Of the current line; never starts with a blank.
  std::string_view m_name;
  std::size_t m_number = 0;
};

/// A word as a message shows it: in quotes, cut short, and with bytes that may be invisible spelled out.
std::string quote(std::string_view word);

}  // namespace market::detail
