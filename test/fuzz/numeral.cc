// libFuzzer target: a decimal number reads as the C library reads it, and is written so as to read
// back.
#include <bit>
#include <cstdlib>
#include <string>

#include "ops/text/numerals.h"

namespace {

using namespace ndlane;

template <class T>
void check(const Numeral& numeral, T expected) {
  const T found = floatOf<T>(numeral);
  if (found != expected || std::signbit(found) != std::signbit(expected)) std::abort();
  if (std::isfinite(found) && found != 0 &&
      fromDecimal<T>(toDecimal(std::abs(found))) != std::abs(found))
    std::abort();
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  constexpr std::string_view kAlphabet = "0123456789009.e-";
  std::string text, digits;
  for (size_t k = 0; k < size; ++k) text += kAlphabet[data[k] % kAlphabet.size()];

  char* end = nullptr;
  const double expected = std::strtod(text.c_str(), &end);
  const std::optional<Numeral> numeral = readNumeral(text, {'.', kNoCharacter}, digits);
  if (numeral.has_value() != (size > 0 && *end == '\0')) std::abort();
  if (!numeral) return 0;
  check(*numeral, expected);
  check(*numeral, std::strtof(text.c_str(), nullptr));
  return 0;
}
