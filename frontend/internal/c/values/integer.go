package values

import (
	"math/big"
	"math/bits"

	"github.com/invar/invar/frontend/internal/c/ir"
	"github.com/invar/invar/logic"
)

// arithmetic returns x op y in the integer type t. Where C does not define the
// result it is any value, except that signed overflow is taken not to happen.
func arithmetic(op ir.Op, t ir.Type, x, y *value) *value {
	if x.kind != integer || y.kind != integer {
		return top(t)
	}
	r, defined := operate(op, t, x.Range, y.Range)
	switch {
	case !defined:
		return top(t)
	case r.fits(t):
	case t.Kind == ir.Signed && op != ir.Shl:
		all := rangeOf(t)
		if all.spans(r) {
			break
		}
		if r, defined = r.within(all.Lo, all.Hi); !defined {
			return top(t)
		}
	default:
		r = r.wrap(t)
	}
	if limit, small := y.Hi.Int64(); small && limit > 0 && (op == ir.Rem || op == ir.And) {
		if op == ir.Rem {
			limit--
		}
		return &value{kind: integer, Range: r, ceiling: limit}
	}
	return number(r)
}

// operate returns x op y before any wrapping around, unless that may be undefined.
func operate(op ir.Op, t ir.Type, x, y Range) (Range, bool) {
	switch op {
	case ir.Add:
		return x.add(y), true
	case ir.Sub:
		return x.sub(y), true
	case ir.Mul:
		return x.mul(y), true
	case ir.Div, ir.Rem:
		return divide(op, x, y), !y.has(logic.Rat{})
	case ir.Shl, ir.Shr:
		if !(Range{Hi: logic.Integer(t.MaxShift())}).spans(y) {
			return x, false
		}
		lo, _ := y.Lo.Int64()
		hi, _ := y.Hi.Int64()
		if op == ir.Shl {
			return x.mul(between(ir.PowerOfTwo(int(lo)), ir.PowerOfTwo(int(hi)))), true
		}
		return x.quotient(between(ir.PowerOfTwo(int(lo)), ir.PowerOfTwo(int(hi))), floorDiv), true
	case ir.And:
		return and(x, y), true
	case ir.Or:
		return complement(and(complement(x), complement(y))), true
	case ir.Xor:
		return xor(x, y), true
	}
	panic("values: unknown operator")
}

// divide returns x / y or x % y, for the divisors other than 0.
func divide(op ir.Op, x, y Range) Range {
	var result Range
	first := true
	for i, divisors := range [...]Range{y, y.neg()} {
		d, ok := divisors.within(one, divisors.Hi)
		if !ok {
			continue
		}
		r := x.quotient(d, truncDiv)
		if op == ir.Rem {
			r = remainder(x, d, r)
		} else if i == 1 {
			r = r.neg()
		}
		if !first {
			r = r.join(result)
		}
		result, first = r, false
	}
	return result
}

// remainder returns x % d, for d > 0, given the quotient.
func remainder(x, d, quotient Range) Range {
	r, most := x.sub(quotient.mul(d)), d.Hi.Sub(one)
	if m, small := d.Lo.Int64(); small && d.Single() && !quotient.Single() {
		if step := gcd(x.Step, m); step > 1 { // each is congruent to the dividend
			r = stepping(r.Lo.Add(gap(r.Lo, x.Lo, step)), r.Hi, step)
		}
	}
	r, _ = r.within(greatest(most.Neg(), least(x.Lo, logic.Rat{})), least(most, greatest(x.Hi, logic.Rat{})))
	return r
}

func complement(x Range) Range { return exactly(-1).sub(x) }

// and returns x & y, in two's complement of any length.
func and(x, y Range) Range {
	if x.Single() && y.Single() {
		a, ok := x.Lo.Int64()
		if b, small := y.Lo.Int64(); ok && small {
			return exactly(a & b)
		}
		return only(fromBig(new(big.Int).And(x.Lo.Big().Num(), y.Lo.Big().Num())))
	}
	if x.Single() {
		x, y = y, x
	}
	// A mask of all the bits that x can have changes nothing.
	if y.Single() && x.Lo.Sign() >= 0 && and(y, only(ones(x))).Lo.Equal(ones(x)) {
		return x
	}
	var r Range
	switch {
	case x.Lo.Sign() >= 0 && y.Lo.Sign() >= 0:
		r = between(logic.Rat{}, least(x.Hi, y.Hi))
	case x.Lo.Sign() >= 0:
		r = between(logic.Rat{}, x.Hi)
	case y.Lo.Sign() >= 0:
		r = between(logic.Rat{}, y.Hi)
	case x.Hi.Sign() < 0 && y.Hi.Sign() < 0:
		r = between(greatest(ones(x), ones(y)).Add(one).Neg(), least(x.Hi, y.Hi))
	default:
		r = between(least(x.Lo, y.Lo), greatest(x.Hi, y.Hi)).join(only(greatest(ones(x), ones(y)).Add(one).Neg()))
	}
	// The low bits that are 0 in either operand are 0, and the least of r has none set.
	return stepping(r.Lo.Sub(logic.Integer(modulo(r.Lo, max(alignment(x), alignment(y))))), r.Hi, max(alignment(x), alignment(y)))
}

func xor(x, y Range) Range {
	if x.Single() && y.Single() {
		common := and(x, y)
		return x.add(y).sub(common).sub(common)
	}
	mask := greatest(ones(x), ones(y))
	if x.Lo.Sign() >= 0 && y.Lo.Sign() >= 0 {
		return between(logic.Rat{}, mask)
	}
	return between(mask.Add(one).Neg(), mask)
}

// ones returns the least 2ⁿ - 1 such that x lies between -2ⁿ and that.
func ones(x Range) logic.Rat {
	m := greatest(x.Hi, x.Lo.Add(one).Neg())
	if n, small := m.Int64(); small {
		return logic.Integer(1<<bits.Len64(uint64(n)) - 1)
	}
	return ir.PowerOfTwo(m.Big().Num().BitLen()).Sub(one)
}

// alignment returns a power of two that divides all of x.
func alignment(x Range) int64 {
	g := gcdWith(gcd(x.Step, 1<<32), x.Lo)
	return g & -g
}

// canRelate reports whether x rel y may hold of some of their members.
func canRelate(rel ir.Rel, x, y *Range) bool {
	switch rel {
	case ir.Lt:
		return x.Lo.Cmp(y.Hi) < 0
	case ir.Le:
		return x.Lo.Cmp(y.Hi) <= 0
	case ir.Gt:
		return x.Hi.Cmp(y.Lo) > 0
	case ir.Ge:
		return x.Hi.Cmp(y.Lo) >= 0
	}
	if x.Single() && y.Single() {
		return x.Lo.Equal(y.Lo) == (rel == ir.Eq)
	}
	if rel == ir.Ne {
		return true
	}
	_, overlap := x.meet(*y)
	return overlap
}

// relate returns the members of x and y for which x rel y can hold, if any.
func relate(rel ir.Rel, x, y Range) (_, _ Range, possible bool) {
	ok, also := true, true
	switch rel {
	case ir.Eq:
		x, ok = x.meet(y)
		return x, x, ok
	case ir.Ne:
		if y.Single() {
			x, ok = x.without(y.Lo)
		} else if x.Single() {
			y, ok = y.without(x.Lo)
		}
	case ir.Gt, ir.Ge:
		y, x, ok = relate(rel.Mirrored(), y, x)
	default:
		var gap logic.Rat
		if rel == ir.Lt {
			gap = one
		}
		x, ok = x.within(x.Lo, y.Hi.Sub(gap))
		y, also = y.within(x.Lo.Add(gap), y.Hi)
	}
	return x, y, ok && also
}
