# Prints "FILE:LINE NAME" for each identifier in C++ source, with "(" after NAME if a parenthesis follows it.
# Comments, literals, header names and the conditions of directives are left out.

function flush(suffix) {
  if (pending != "") print pending suffix
  pending = ""
}

function skip(count) { text = substr(text, count + 1) }

FNR == 1 { flush(""); closer = "" }

{
  text = $0
  if (closer == "" && text ~ /^[ \t]*#/) {
    if (text ~ /^[ \t]*#[ \t]*(include|if|elif|undef|error|pragma[ \t]+(once|push_macro|pop_macro|GCC|warning))/) next
    sub(/^[ \t]*#[ \t]*[a-z]*/, "", text)
  }
  while (text != "") {
    if (closer != "") {  # Inside a block comment or a raw string.
      if (!(end = index(text, closer))) break
      skip(end + length(closer) - 1)
      closer = ""
    } else if (match(text, /^[ \t\r\\]+/)) {
      skip(RLENGTH)
    } else if (text ~ /^\/\//) {
      break
    } else if (text ~ /^\/\*/) {
      closer = "*/"
      skip(2)
    } else {
      flush(text ~ /^\(/ ? "(" : "")
      if (match(text, /^R"[^(]*\(/)) {
        closer = ")" substr(text, 3, RLENGTH - 3) "\""
      } else if (match(text, /^[A-Za-z_][A-Za-z0-9_]*/)) {
        pending = FILENAME ":" FNR " " substr(text, 1, RLENGTH)
      } else if (!match(text, /^("([^"\\]|\\.)*"|'([^'\\]|\\.)*'|[0-9][A-Za-z0-9_.']*)/)) {
        RLENGTH = 1
      }
      skip(RLENGTH)
    }
  }
}

END { flush("") }
