#include "market/Lines.h"

#include <algorithm>

#include "market/Error.h"

namespace market::detail {
namespace {

// Not std::isspace, which depends on the locale.
bool isBlank(char c) { return c == ' ' || c == '\t' || c == '\f' || c == '\v'; }

template <class Predicate>
std::string_view takeWhile(std::string_view& text, Predicate belongs) {
  std::size_t length = 0;
  while (length < text.size() && belongs(text[length])) ++length;
  const std::string_view taken = text.substr(0, length);
  text.remove_prefix(length);
  return taken;
}

}  // namespace

bool Lines::next() {
  while (!m_unreadText.empty()) {
    ++m_number;
    m_unreadWords = takeWhile(m_unreadText, [](char c) { return c != '\n' && c != '\r'; });
    if (!m_unreadText.empty()) m_unreadText.remove_prefix(m_unreadText.substr(0, 2) == "\r\n" ? 2 : 1);
    takeWhile(m_unreadWords, isBlank);
    if (!m_unreadWords.empty()) return true;
  }
  return false;
}

bool Lines::nextData() {
  while (next()) {
    m_unreadWords = m_unreadWords.substr(0, m_unreadWords.find('%'));
    if (!m_unreadWords.empty()) return true;
  }
  return false;
}

std::string_view Lines::word(std::string_view what) {
  if (m_unreadWords.empty()) {
    fail("the " + std::string(what) + " is missing" + (m_unreadText.empty() ? "; the file may be truncated" : ""));
  }
  const std::string_view taken = takeWhile(m_unreadWords, [](char c) { return !isBlank(c); });
  takeWhile(m_unreadWords, isBlank);
  return taken;
}

void Lines::expectEnd(std::string_view layout) {
  if (!m_unreadWords.empty()) fail("unexpected " + quote(m_unreadWords) + "; " + std::string(layout));
}

void Lines::fail(const std::string& cause) const { throw Error(m_name, std::max<std::size_t>(m_number, 1), cause); }

std::string quote(std::string_view word) {
  constexpr std::size_t maxShown = 40;
  constexpr std::string_view hexDigits = "0123456789ABCDEF";
  std::string shown = "'";
  for (const char c : word.substr(0, maxShown)) {
    const auto byte = static_cast<unsigned char>(c);
    if (byte >= ' ' && byte <= '~') {
      shown += c;
    } else {
      shown += {'\\', 'x', hexDigits[byte / 16], hexDigits[byte % 16]};
    }
  }
  return shown + (word.size() > maxShown ? "...'" : "'");
}

}  // namespace market::detail
