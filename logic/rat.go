// Package logic holds the values that the rest of invar computes with: exact
// rationals, variables, linear terms and quantifier-free formulas. All of them
// are immutable, so they can be shared freely, between goroutines too.
package logic

import (
	"cmp"
	"math"
	"math/big"
	"math/bits"
	"strconv"
	"strings"
)

// A Rat is an exact rational number. The zero value is 0.
//
// It lives in two machine words, in lowest terms, until it overflows them, and
// returns there as soon as it fits again. Each number therefore has one
// representation. The numerator is never math.MinInt64, so negation is safe.
type Rat struct {
	num  int64
	den1 int64    // the denominator less one, so that 0 marks an integer
	big  *big.Rat // non-nil if the number does not fit; never modified
}

// Integer returns n as a Rat.
func Integer(n int64) Rat {
	if n == math.MinInt64 {
		return Rat{big: new(big.Rat).SetInt64(n)}
	}
	return Rat{num: n}
}

// FromBig returns x as a Rat. The caller must not modify x afterwards.
func FromBig(x *big.Rat) Rat {
	if n := x.Num(); n.BitLen() < 64 {
		if x.IsInt() {
			return Rat{num: n.Int64()}
		}
		if d := x.Denom(); d.BitLen() < 64 {
			return Rat{num: n.Int64(), den1: d.Int64() - 1}
		}
	}
	return Rat{big: x}
}

// ParseRat reads an integer, a decimal such as 3.25 or a fraction such as 7/2,
// with an optional minus sign. All digits are decimal, leading zeros or not.
func ParseRat(s string) (Rat, bool) {
	// Most numbers are small and whole, and solvers write those of sort Real as 2.0.
	if n, err := strconv.ParseInt(strings.TrimSuffix(s, ".0"), 10, 64); err == nil {
		return Integer(n), true
	}
	if len(s) > 0 && s[0] == '-' {
		x, ok := parseUnsigned(s[1:])
		return x.Neg(), ok
	}
	return parseUnsigned(s)
}

func parseUnsigned(s string) (Rat, bool) {
	mark := -1
	for i := range len(s) {
		switch c := s[i]; {
		case (c == '.' || c == '/') && mark < 0:
			mark = i
		case c < '0' || c > '9':
			return Rat{}, false
		}
	}
	digits, den := s, big.NewInt(1)
	switch {
	case mark < 0:
	case s[mark] == '.':
		digits = s[:mark] + s[mark+1:]
		den.Exp(big.NewInt(10), big.NewInt(int64(len(s)-mark-1)), nil)
	default:
		digits = s[:mark]
		if _, ok := den.SetString(s[mark+1:], 10); !ok || den.Sign() == 0 {
			return Rat{}, false
		}
	}
	num, ok := new(big.Int).SetString(digits, 10)
	if !ok {
		return Rat{}, false
	}
	return FromBig(new(big.Rat).SetFrac(num, den)), true
}

// Big returns x as a big.Rat, which the caller must not modify.
func (x Rat) Big() *big.Rat {
	switch {
	case x.big != nil:
		return x.big
	case x.den1 == 0:
		return new(big.Rat).SetInt64(x.num)
	}
	return big.NewRat(x.num, x.den1+1)
}

// Int64 returns x if it is an integer whose magnitude fits an int64.
func (x Rat) Int64() (int64, bool) { return x.num, x.isWord() }

func (x Rat) isWord() bool { return x.big == nil && x.den1 == 0 }

// IsInt reports whether x is an integer.
func (x Rat) IsInt() bool { return x.isWord() || x.big != nil && x.big.IsInt() }

// IsZero reports whether x is 0.
func (x Rat) IsZero() bool { return x.num == 0 && x.big == nil }

// Sign returns -1, 0 or 1.
func (x Rat) Sign() int {
	if x.big != nil {
		return x.big.Sign()
	}
	return cmp.Compare(x.num, 0)
}

// Equal reports whether x = y.
func (x Rat) Equal(y Rat) bool {
	return x == y || x.big != nil && y.big != nil && x.big.Cmp(y.big) == 0
}

// Cmp returns -1, 0 or 1 as x is below, at or above y.
func (x Rat) Cmp(y Rat) int {
	if x.big == nil && y.big == nil {
		if x.den1 == y.den1 {
			return cmp.Compare(x.num, y.num)
		}
		a, ok1 := mul64(x.num, y.den1+1)
		b, ok2 := mul64(y.num, x.den1+1)
		if ok1 && ok2 {
			return cmp.Compare(a, b)
		}
	}
	switch {
	case !x.IsInt() || !y.IsInt():
		return x.Big().Cmp(y.Big())
	case y.big == nil: // an integer that does not fit lies beyond all that do
		return x.big.Sign()
	case x.big == nil:
		return -y.big.Sign()
	}
	return x.big.Num().Cmp(y.big.Num())
}

// Neg returns -x.
func (x Rat) Neg() Rat {
	if x.big != nil {
		return Rat{big: new(big.Rat).Neg(x.big)}
	}
	return Rat{num: -x.num, den1: x.den1}
}

// Abs returns |x|.
func (x Rat) Abs() Rat {
	if x.Sign() < 0 {
		return x.Neg()
	}
	return x
}

// Add returns x + y.
func (x Rat) Add(y Rat) Rat {
	if x.big == nil && y.big == nil {
		if x.den1|y.den1 == 0 {
			if n, ok := add64(x.num, y.num); ok {
				return Rat{num: n}
			}
		} else if z, ok := addFractions(x, y); ok {
			return z
		}
	}
	if x.IsInt() && y.IsInt() {
		return onIntegers((*big.Int).Add, x, y)
	}
	return FromBig(new(big.Rat).Add(x.Big(), y.Big()))
}

// onIntegers applies op to the integers x and y, which spares the work on denominators.
func onIntegers(op func(z, x, y *big.Int) *big.Int, x, y Rat) Rat {
	z := new(big.Rat)
	op(z.Num(), x.bigInt(), y.bigInt())
	return FromBig(z)
}

func (x Rat) bigInt() *big.Int {
	if x.big != nil {
		return x.big.Num()
	}
	return big.NewInt(x.num)
}

// addFractions keeps the intermediate products small (Knuth, TAOCP §4.5.1).
func addFractions(x, y Rat) (Rat, bool) {
	dx, dy := x.den1+1, y.den1+1
	g := gcd64(dx, dy)
	if g != 1 {
		dx, dy = dx/g, dy/g
	}
	a, ok1 := mul64(x.num, dy)
	b, ok2 := mul64(y.num, dx)
	n, ok3 := add64(a, b)
	if h := gcd64(n, g); h != 1 {
		n, g = n/h, g/h
	}
	d, ok4 := mul64(dx, dy*g)
	return Rat{num: n, den1: d - 1}, ok1 && ok2 && ok3 && ok4
}

// Sub returns x - y.
func (x Rat) Sub(y Rat) Rat { return x.Add(y.Neg()) }

// Mul returns x · y.
func (x Rat) Mul(y Rat) Rat {
	if x.isWord() && y.isWord() {
		if n, ok := mul64(x.num, y.num); ok {
			return Rat{num: n}
		}
	} else if x.big == nil && y.big == nil {
		a, b, c, d := x.num, x.den1+1, y.num, y.den1+1
		if g := gcd64(a, d); g != 1 {
			a, d = a/g, d/g
		}
		if g := gcd64(c, b); g != 1 {
			c, b = c/g, b/g
		}
		num, ok1 := mul64(a, c)
		den, ok2 := mul64(b, d)
		if ok1 && ok2 {
			return Rat{num: num, den1: den - 1}
		}
	}
	if x.IsInt() && y.IsInt() {
		return onIntegers((*big.Int).Mul, x, y)
	}
	return FromBig(new(big.Rat).Mul(x.Big(), y.Big()))
}

// Inv returns 1/x. It panics if x is 0.
func (x Rat) Inv() Rat {
	switch {
	case x.num > 0:
		return Rat{num: x.den1 + 1, den1: x.num - 1}
	case x.num < 0:
		return Rat{num: -x.den1 - 1, den1: -x.num - 1}
	}
	return FromBig(new(big.Rat).Inv(x.Big()))
}

// Quo returns x / y. It panics if y is 0.
func (x Rat) Quo(y Rat) Rat { return x.Mul(y.Inv()) }

// Floor returns the greatest integer that is at most x.
func (x Rat) Floor() Rat {
	switch {
	case x.IsInt():
		return x
	case x.big != nil:
		return fromBigInt(new(big.Int).Div(x.big.Num(), x.big.Denom()))
	case x.num < 0:
		return Rat{num: x.num/(x.den1+1) - 1}
	}
	return Rat{num: x.num / (x.den1 + 1)}
}

// Ceil returns the least integer that is at least x.
func (x Rat) Ceil() Rat { return x.Neg().Floor().Neg() }

// Mod returns the r with 0 ≤ r < |m| that differs from x by a multiple of m.
func (x Rat) Mod(m Rat) Rat {
	m = m.Abs()
	return x.Sub(x.Quo(m).Floor().Mul(m))
}

// Den returns the denominator of x in lowest terms.
func (x Rat) Den() Rat {
	if x.big != nil {
		return fromBigInt(x.big.Denom())
	}
	return Rat{num: x.den1 + 1}
}

// GCD returns the greatest rational of which x and y are both integer
// multiples, or 0 if both are 0.
func (x Rat) GCD(y Rat) Rat {
	switch {
	case x.isWord() && y.isWord():
		return Rat{num: gcd64(x.num, y.num)}
	case x.IsInt() && y.IsInt():
		return fromBigInt(new(big.Int).GCD(nil, nil, x.Big().Num(), y.Big().Num()))
	}
	scale := x.Den().Mul(y.Den())
	return x.Mul(scale).GCD(y.Mul(scale)).Quo(scale)
}

// String returns x as "7" or "-7/2".
func (x Rat) String() string {
	if x.isWord() {
		return strconv.FormatInt(x.num, 10)
	}
	return x.Big().RatString()
}

// MarshalText writes x as String does.
func (x Rat) MarshalText() ([]byte, error) { return []byte(x.String()), nil }

func (x Rat) hash() uint64 {
	if x.big != nil {
		return uint64(x.big.Num().Bits()[0])
	}
	return mix(uint64(x.num), uint64(x.den1))
}

func fromBigInt(n *big.Int) Rat { return FromBig(new(big.Rat).SetInt(n)) }

func add64(a, b int64) (int64, bool) {
	s := a + b
	return s, (a^s)&(b^s) >= 0 && s != math.MinInt64
}

func mul64(a, b int64) (int64, bool) {
	hi, lo := bits.Mul64(abs64(a), abs64(b))
	return a * b, hi == 0 && lo <= math.MaxInt64
}

func abs64(a int64) uint64 {
	if a < 0 {
		return uint64(-a)
	}
	return uint64(a)
}

func gcd64(a, b int64) int64 {
	if b == 1 {
		return 1
	}
	x, y := abs64(a), abs64(b)
	for y != 0 {
		x, y = y, x%y
	}
	return int64(x)
}

func mix(h, x uint64) uint64 {
	h = (h*0x9e3779b97f4a7c15 + x + 1) * 0xbf58476d1ce4e5b9
	return h ^ h>>31
}
