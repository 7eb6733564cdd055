package randomc

import "fmt"

func (g *cGenerator) small() string { return fmt.Sprint(g.IntN(12) - 3) }

// constant favours small numbers, and otherwise the edges of the types.
func (g *cGenerator) constant() string {
	if !g.oneIn(3) {
		return g.small()
	}
	return g.pick("§LOW", "§NEXT", "§HIGH", "'a'", "100", "127", "-128", "250", "255", "256", "32767", "-32768", "65535", "1u", "3L",
		"2147483647", "0x80000000", "4294967295u", "4294967296", "0xfffffffffffffffe", "sizeof(§word)")
}

func (g *cGenerator) fraction() string { return fmt.Sprintf("%.2f", float64(g.IntN(41)-20)/4) }

// target returns an integer that may be assigned.
func (g *cGenerator) target() string {
	switch n := g.IntN(4); {
	case n == 0 && len(g.pointers) > 0:
		return "(*" + g.pick(g.pointers...) + ")"
	case n == 1 && len(g.arrays) > 0:
		index := g.pick(fmt.Sprint(g.IntN(arrayLength)), fmt.Sprintf("%s %% %d", g.pick(g.counters...), arrayLength))
		return g.pick(g.arrays...) + "[" + index + "]"
	}
	return g.pick(g.integers...)
}

// expression returns an integer expression without side effects.
func (g *cGenerator) expression(depth int) string {
	if depth == 0 {
		return g.pick(g.target(), g.target(), g.pick(g.counters...), g.constant())
	}
	a, b := g.expression(depth-1), g.expression(g.IntN(depth))
	switch n := g.IntN(16); {
	case n == 0:
		return fmt.Sprintf("«KEEP»(%s %s)", g.pick("-", "~", "!"), a)
	case n < 3:
		return fmt.Sprintf("((%s)%s)", g.pick(integerTypes...), a)
	case n == 3:
		return g.pick(fmt.Sprintf("(%s ? %s : %s)", g.comparison(0), a, b), "MAX("+a+", "+b+")", g.comparison(depth-1))
	case n < 6:
		return operation(a, g.pick("/", "%"), g.pick("2", "3", "-4", "7u", "10L", b))
	case n == 6:
		return operation(a, "*", g.pick(g.small(), g.constant(), a, b))
	case n == 7:
		return operation(a, g.pick(">>", ">>", "<<"), g.pick("1", "3", "7", "24", "("+b+" & 7)"))
	case n < 10:
		return operation(a, g.pick("&", "&", "|", "^"), g.pick("1", "7", "0xf0", "~3", "255u", b))
	case n < 12 && len(g.doubles) > 0:
		return "((int)" + g.real(1) + ")"
	default:
		return operation(a, g.pick("+", "-"), b)
	}
}

func operation(a, op, b string) string {
	// Hiding the operands keeps the compiler from folding an overflow or a zero divisor away.
	return fmt.Sprintf("«KEEP»(«KEEP(»%s«)» %s «KEEP(»%s«)»)", a, op, b)
}

// real returns an expression of type double.
func (g *cGenerator) real(depth int) string {
	if depth == 0 {
		return g.pick(g.pick(g.doubles...), g.pick(g.doubles...), g.fraction(), "«EXACT»((double)"+g.target()+")")
	}
	a := g.real(depth - 1)
	if g.oneIn(3) {
		return fmt.Sprintf("«EXACT»(%s %s)", a, g.pick("* 2", "* -1.5", "/ 4"))
	}
	return fmt.Sprintf("«EXACT»(%s %s %s)", a, g.pick("+", "-"), g.real(0))
}

func (g *cGenerator) relation() string { return g.pick("<", "<=", ">", ">=", "==", "!=") }

func (g *cGenerator) comparison(depth int) string {
	if len(g.doubles) > 0 && g.oneIn(4) {
		return fmt.Sprintf("(%s %s %s)", g.real(0), g.relation(), g.real(0))
	}
	return fmt.Sprintf("(%s %s %s)", g.expression(depth), g.relation(), g.expression(0))
}

// condition returns a test that may have side effects, with a sequence point
// between each and anything else that it does.
func (g *cGenerator) condition() string {
	switch v := g.pick(g.integers...); g.IntN(12) {
	case 0:
		return "(unknown() > 0)"
	case 1:
		return fmt.Sprintf("(%s %s %s)", g.pick(v+"++", "--"+v), g.relation(), g.constant())
	case 2:
		return fmt.Sprintf("((%s = %s) %s %s)", v, g.expression(1), g.relation(), g.constant())
	case 3:
		return fmt.Sprintf("(%s += %s, %s)", v, g.small(), g.comparison(0))
	case 4, 5:
		return fmt.Sprintf("(%s %s %s)", g.condition(), g.pick("&&", "||"), g.condition())
	case 6:
		return fmt.Sprintf("(%s ? %s-- : !%s)", g.comparison(0), v, g.condition())
	default:
		return g.comparison(g.IntN(2))
	}
}
