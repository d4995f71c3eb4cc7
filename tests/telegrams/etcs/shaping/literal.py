"""Subset-036 clause 4.3 read literally, one bit at a time, to hold the fast code against.

It shares only the word list with the product. A telegram is a list with b(i) at index i.
"""

from functools import cache

from tests.shared import ROOT

WORDS = [
    int(word, 8)
    for word in (ROOT / "telegrams/etcs/shaping/transformation-words.txt").read_text().split()
]
VALID = set(WORDS)
AS_DIGITS = bytes.maketrans(b"\0\1", b"01")

H = "31 30 29 27 25 0"
F = {1023: "10 9 7 6 4 3 2 1 0", 341: "10 8 7 5 3 1 0"}
G = {
    1023: "75 73 72 71 67 62 61 60 57 56 55 52 51 49 46 45 44 43 41 37 35 34 33 31 30 28 26 24 "
    "21 17 16 15 13 12 11 9 4 1 0",
    341: "75 72 71 70 69 68 66 65 64 63 60 55 54 49 47 46 45 44 43 42 41 39 38 37 36 34 33 32 "
    "31 30 27 25 22 19 17 13 12 11 10 6 3 1 0",
}


def exponents(text):
    return [int(exponent) for exponent in text.split()]


def digits(value, width):
    """Leftmost first."""
    return [int(digit) for digit in f"{value:0{width}b}"]


def number(leftmost_first):
    return int(bytes(leftmost_first).translate(AS_DIGITS), 2)


def from_bytes(shaped):
    n = {128: 1023, 43: 341}[len(shaped)]
    return digits(int.from_bytes(shaped), 8 * len(shaped))[:n][::-1]


def to_bytes(b):
    padded = b[::-1] + [0] * (-len(b) % 8)
    return number(padded).to_bytes(len(padded) // 8)


def word(b, lowest):
    return sum(b[(lowest + i) % len(b)] << i for i in range(11))


def shaped_data(user, scrambling_bits):
    m = {104: 830, 27: 210}[len(user)]
    u = digits(int.from_bytes(user), 8 * len(user))[:m]
    u[:10] = digits(sum(number(u[i : i + 10]) for i in range(0, m, 10)) % 1024, 10)
    register = digits(2801775573 * scrambling_bits % 2**32, 32)[::-1]
    taps = exponents(H)
    s = []
    for bit in u:
        s.append(bit ^ register[31])
        register = [0, *register[:31]]
        for tap in taps:
            register[tap] ^= s[-1]
    return [bit for i in range(0, m, 10) for bit in digits(WORDS[number(s[i : i + 10])], 11)]


@cache
def polynomials(n):
    """f(x)g(x) and g(x)."""
    product = 0
    for i in exponents(F[n]):
        for j in exponents(G[n]):
            product ^= 1 << (i + j)
    return product, sum(1 << j for j in exponents(G[n]))


def with_check_bits(leftmost_first):
    """The telegram that has these bits above its 85 check bits."""
    n = len(leftmost_first) + 85
    product, g = polynomials(n)
    rest = number(leftmost_first) << 85
    while rest.bit_length() > 85:
        rest ^= product << (rest.bit_length() - 86)
    return (leftmost_first + digits(rest ^ g, 85))[::-1]


def candidate(user, scrambling_bits, extra_bits, control=(0, 0, 1)):
    tail = [*control, *digits(scrambling_bits, 12), *digits(extra_bits, 10)]
    return with_check_bits(shaped_data(user, scrambling_bits) + tail)


def longest_run(b, offset):
    valid = [word(b, offset + i) in VALID for i in range(0, len(b), 11)]
    longest = run = 0
    for flag in valid + valid:
        run = run + 1 if flag else 0
        longest = max(longest, run)
    return longest


def alphabet(b):
    return all(word(b, i) in VALID for i in range(0, len(b), 11))


def off_synch_parsing(b):
    far = 10 if len(b) == 1023 else 6
    return all(longest_run(b, d) <= (2 if d in (1, 10) else far) for d in range(1, 11))


def aperiodicity(b):
    n = len(b)
    return n == 341 or all(
        sum(b[(p + i) % n] != b[(p + i - 341 - t) % n] for i in range(22)) >= (2 if t else 3)
        for p in range(0, n, 11)
        for t in range(-3, 4)
    )


def under_sampling(b):
    n = len(b)
    sampled = ([b[j * q % n] for j in range(n)] for q in (2, 4, 8, 16))
    return all(longest_run(v, d) <= 30 for v in sampled for d in range(11))


CONDITIONS = {
    "alphabet": alphabet,
    "offsynch": off_synch_parsing,
    "aperiodicity": aperiodicity,
    "undersampling": under_sampling,
}


def failed(b):
    return tuple(name for name, met in CONDITIONS.items() if not met(b))


def shape(user):
    """The first candidate to pass, by ascending B and then E."""
    for scrambling_bits in range(4096):
        head = [0, 0, 1, *digits(scrambling_bits, 12)]
        if number(head[:11]) not in VALID:
            continue
        data = shaped_data(user, scrambling_bits)
        for extra_bits in range(1024):
            tail = head + digits(extra_bits, 10)
            if number(tail[11:22]) in VALID:
                b = with_check_bits(data + tail)
                if all(met(b) for met in CONDITIONS.values()):
                    return to_bytes(b)
    return None
