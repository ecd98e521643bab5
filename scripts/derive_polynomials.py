"""Derives the polynomials and split constants of the vector maths functions.

Run `npm run polynomials`, which needs mpmath. Each polynomial interpolates its function at
Chebyshev nodes, with the fewest terms that keep its share of the result's relative error under a
sixth of a unit in the last place.
"""

from pathlib import Path

import mpmath as mp

mp.mp.dps = 80
OUTPUT = Path(__file__).parent.parent / "native/simd/math/coefficients.h"
PRECISIONS = {"float": 24, "double": 53}
TINY = mp.mpf(10) ** -25  # stands in for zero, where the quotients below are 0/0


def of_square(function):
    return lambda z: function(mp.sqrt(z))


def scaled_erfc(t):
    x = 2.5 * (1 + t) / (1 - t)
    return mp.erfc(x) * mp.exp(x * x)


# name: (what it approximates, function, interval, the most that its error is multiplied by)
POLYNOMIALS = {
    "kExp": (
        "(exp(r) - 1 - r) / r², |r| ≤ ln(2)/2",
        lambda r: (mp.expm1(r + TINY) - r - TINY) / (r + TINY) ** 2,
        (-0.3467, 0.3467),
        0.4,
    ),
    "kLog": (
        "(2 atanh(s) - 2s) / s³ in s², |s| ≤ 3 - √8",
        of_square(lambda s: (2 * mp.atanh(s) - 2 * s) / s**3),
        (TINY, 0.02944),
        0.015,
    ),
    "kLogTail": (
        "(2 atanh(s) - 2s - 2s³/3) / s⁵ in s², to the ten more bits that pow needs",
        of_square(lambda s: (2 * mp.atanh(s) - 2 * s - 2 * s**3 / 3) / s**5),
        (TINY, 0.02944),
        0.45,
    ),
    "kSin": (
        "(sin(r) - r) / r³ in r², |r| ≤ 0.81",
        of_square(lambda r: (mp.sin(r) - r) / r**3),
        (TINY, 0.66),
        0.45,
    ),
    "kCos": (
        "(cos(r) - 1 + r²/2) / r⁴ in r², |r| ≤ 0.81",
        of_square(lambda r: (mp.cos(r) - 1 + r * r / 2) / r**4),
        (TINY, 0.66),
        0.6,
    ),
    "kAsin": (
        "(asin(s) - s) / s³ in s², |s| ≤ 1/2",
        of_square(lambda s: (mp.asin(s) - s) / s**3),
        (TINY, 0.25),
        0.25,
    ),
    "kAtan": (
        "(atan(t) - t) / t³ in t², |t| ≤ √2 - 1",
        of_square(lambda t: (mp.atan(t) - t) / t**3),
        (TINY, 0.1716),
        0.18,
    ),
    "kErf": (
        "erf(x) / x - 1 in x², |x| ≤ 1",
        of_square(lambda x: mp.erf(x) / x - 1),
        (TINY, 1),
        1.0,
    ),
    "kErfc": (
        "erfc(x) exp(x²) in t = (x - 2.5) / (x + 2.5), 1 ≤ x ≤ 6",
        scaled_erfc,
        (-3 / 7, 7 / 17),
        0.4,
    ),
}

# name: (value, the number of floats whose sum stands for it)
CONSTANTS = {
    "kLn2": (mp.log(2), 2),
    "kLog10OfE": (1 / mp.log(10), 2),
    "kTwoThirds": (mp.mpf(2) / 3, 2),
    "kHalfPi": (mp.pi / 2, 3),
}


def rounded(value, bits):
    with mp.workprec(bits):
        return +value


def fit(function, interval, weight, bits):
    for terms in range(2, 30):
        coefficients, error = mp.chebyfit(function, interval, terms, error=True)
        if error * weight < mp.ldexp(1, 1 - bits) / 6:
            return coefficients[::-1]
    raise ValueError("no polynomial is good enough")


def split(value, parts, bits):
    for _ in range(parts):
        part = rounded(value, bits)
        value -= part
        yield part


def declaration(name, values, type_name, bits):
    digits = "{:.9e}f" if bits == 24 else "{:.17e}"
    literals = ", ".join(digits.format(float(rounded(v, bits))) for v in values)
    return f"static constexpr {type_name} {name}[] = {{{literals}}};"


def main():
    lines = [
        "// Written by scripts/derive_polynomials.py. Polynomials start at the constant term.",
        "#pragma once\n\nnamespace ndlane {\n\ntemplate <class T>\nstruct Coefficients;\n",
    ]
    for type_name, bits in PRECISIONS.items():
        lines.append(f"template <>\nstruct Coefficients<{type_name}> {{")
        for name, (meaning, function, interval, weight) in POLYNOMIALS.items():
            lines.append(f"// {meaning}")
            lines.append(declaration(name, fit(function, interval, weight, bits), type_name, bits))
        lines.append("// Each of these constants is the sum of its parts.")
        for name, (value, parts) in CONSTANTS.items():
            lines.append(declaration(name, split(value, parts, bits), type_name, bits))
        lines.append("};\n")
    lines.append("}  // namespace ndlane\n")
    OUTPUT.write_text("\n".join(lines))


if __name__ == "__main__":
    main()
