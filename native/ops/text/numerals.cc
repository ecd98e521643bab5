#include "ops/text/numerals.h"

namespace ndlane {
namespace {

// No two doubles have a midpoint of more digits, so later ones count only for not being all zero.
constexpr size_t kMostDigits = 800;

bool skip(std::string_view& text, std::string_view prefix) {
  if (!text.starts_with(prefix)) return false;
  text.remove_prefix(prefix.size());
  return true;
}

bool skipCharacter(std::string_view& text, int character) {
  if (text.empty() || static_cast<Byte>(text[0]) != character) return false;
  text.remove_prefix(1);
  return true;
}

// `word` is in lower case.
bool isWord(std::string_view text, std::string_view word) {
  return std::equal(text.begin(), text.end(), word.begin(), word.end(),
                    [](char a, char b) { return (a | 0x20) == b; });
}

// In UTF-8: the no-break, narrow no-break and thin spaces, and the typographic apostrophe.
bool skipGrouping(std::string_view& text, int thousands) {
  if (skipCharacter(text, thousands)) return true;
  if (thousands == '\'') return skip(text, "\xe2\x80\x99");
  return thousands == ' ' &&
         (skip(text, "\xc2\xa0") || skip(text, "\xe2\x80\xaf") || skip(text, "\xe2\x80\x89"));
}

// The significant digits of a number, and its exponent.
struct Collected {
  std::string& digits;
  int64_t exponent = 0;

  int64_t takeRun(std::string_view& text) {
    int64_t count = 0;
    for (; !text.empty() && isDigit(text[0]); text.remove_prefix(1), ++count) {
      if (digits.size() < kMostDigits) {
        if (text[0] != '0' || !digits.empty()) digits += text[0];
        continue;
      }
      ++exponent;
      if (text[0] != '0') digits.back() = '1';
    }
    return count;
  }

  // The last group has three digits, and those before it may have two, as in India.
  bool takeGroups(std::string_view& text, int64_t first, int thousands) {
    if (first > 3 || digits.empty()) return true;
    int64_t last = 3;
    while (skipGrouping(text, thousands)) {
      last = takeRun(text);
      if (last < 2 || last > 3) return false;
    }
    return last == 3;
  }
};

}  // namespace

std::optional<Numeral> readNumeral(std::string_view cell, NumberStyle style, std::string& digits) {
  using Kind = Numeral::Kind;
  cell = trimmed(cell);
  Numeral numeral;
  // The second is the typographic minus.
  numeral.negative = skip(cell, "-") || skip(cell, "\xe2\x88\x92");
  if (!numeral.negative) skip(cell, "+");
  if (isWord(cell, "inf") || isWord(cell, "infinity") || isWord(cell, "nan")) {
    numeral.kind = isWord(cell, "nan") ? Kind::NotANumber : Kind::Infinite;
    return numeral;
  }
  digits.clear();
  Collected collected{digits};
  const int64_t whole = collected.takeRun(cell);
  if (!collected.takeGroups(cell, whole, style.thousands)) return std::nullopt;
  const bool hasPoint = skipCharacter(cell, style.decimal);
  const int64_t places = hasPoint ? collected.takeRun(cell) : 0;
  if (whole + places == 0) return std::nullopt;
  collected.exponent -= places;
  if (!cell.empty()) {
    const auto *rest = reinterpret_cast<const Byte*>(cell.data()), *end = rest + cell.size();
    // Fortran has a D there. Without a point or a sign, as in 3D7, that is more likely a code.
    const bool isSigned = cell.find_first_of("+-") == 1;
    const bool isExponent =
        (*rest | 0x20) == 'e' || ((*rest | 0x20) == 'd' && (hasPoint || isSigned));
    if (!isExponent || readExponent(rest + 1, end, collected.exponent) != end) return std::nullopt;
  }
  numeral.kind = Kind::Long;
  numeral.digits = digits;
  numeral.value.exponent = boundedExponent(collected.exponent);
  return numeral;
}

std::optional<uint64_t> wholeOf(const Numeral& numeral) {
  using Kind = Numeral::Kind;
  if (numeral.kind != Kind::Short && numeral.kind != Kind::Long) return std::nullopt;
  auto [size, exponent] = numeral.value;
  std::string_view digits = numeral.digits;
  const auto append = [&size = size](unsigned digit) {
    const bool fits = size <= (UINT64_MAX - digit) / 10;
    size = 10 * size + digit;
    return fits;
  };
  for (; digits.ends_with('0'); digits.remove_suffix(1)) ++exponent;
  for (const char digit : digits)
    if (!append(digit - '0')) return std::nullopt;
  if (size == 0) return 0;
  for (; exponent < 0 && size % 10 == 0; ++exponent) size /= 10;
  for (; exponent > 0; --exponent)
    if (!append(0)) return std::nullopt;
  return exponent == 0 ? std::optional(size) : std::nullopt;
}

}  // namespace ndlane
