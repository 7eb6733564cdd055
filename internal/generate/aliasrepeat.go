package generate

import "fmt"

// These statements come back to an expression that has been tested or written, with other
// code in between. An analysis that remembers the expression must see what that changes.

// retest tests an expression over unknown indices, and shows it again later.
func (g *aliasGenerator) retest() {
	i, copied := g.fresh("i"), g.fresh("c")
	g.scope(func() {
		g.line("{ int %s = unknown() & 3;", i)
		index := g.oneOf(i, i, "(unsigned)"+g.pick(aCell, g.depth).text+" % 4")
		element := fmt.Sprintf("%s[%s]", g.oneOf(g.pick(aRow, g.depth).text, g.pick(aRowPointer, g.depth).text), index)
		e := g.oneOf(element, element, fmt.Sprintf("(%s & 7) * %s", element, i), fmt.Sprintf("(%s & 7) + %s", g.pick(aCell, g.depth).text, i))
		if g.IntN(2) == 0 {
			g.do("%s = %s", element, g.oneOf("unknown() & 7", g.atom()))
		}
		g.line("long long %s = («AT »%s), twice%[1]s = %[1]s * 2;", copied, e)
		disturb := func() {
			switch g.IntN(6) {
			case 0:
				g.do("%s = (%[1]s + 1) & 3", i)
			case 1:
				g.do("%s[%s] = %s", g.row(g.depth), g.oneOf(i, "unknown() & 3"), g.atom())
			case 2:
				g.statements(1)
			}
		}
		disturb()
		test := fmt.Sprintf("«KEEP»(%s) %s %d", g.oneOf(e, e, copied, "twice"+copied), g.oneOf("<", ">", "==", "!="), g.IntN(6))
		g.line("if («AT »%s) {", g.oneOf(test, test, fmt.Sprintf("§below(%s, %d)", g.oneOf(e, i), g.IntN(6))))
		if g.IntN(3) == 0 {
			g.line("for (int n%s = 0; %sn%[1]s < 3; n%[1]s++)", i, g.state())
		}
		g.line("{")
		g.show(g.oneOf(e, i))
		disturb()
		g.show(e)
		g.line("} }")
		g.show(e)
	})
	g.line("}")
}

// revisit makes accesses near each other, in an object whose size is not known.
func (g *aliasGenerator) revisit() {
	h, i := g.fresh("h"), g.fresh("i")
	g.line("{ int *%s = calloc(%s + (unknown() & 3), sizeof(int)), %s = %s; if (%[1]s) {", h, g.oneOf("6", g.slip("6", "3"), "6"), i, g.oneOf("1", "1 + (unknown() & 1)"))
	if g.careless && g.IntN(3) == 0 {
		g.do("%s = unknown() & 3", i)
	}
	for range 2 + g.IntN(3) {
		g.do("%s[%s + %d] %s 1", h, g.oneOf(i, i, "1"), g.IntN(5)-1, g.oneOf("=", "|="))
		if g.slips() {
			g.line("if («AT »unknown() > 0) free(%s);", h)
		}
	}
	g.do("free(%s)", h)
	g.line("} }")
}

// scatter writes to members of any elements of a long array of structs.
func (g *aliasGenerator) scatter() {
	element := func() string {
		return "§large[" + g.oneOf("(unsigned)unknown() % 200", "150 + (unknown() & 7)", "(unknown() & 3) * 50", "151") + "]"
	}
	switch g.IntN(5) {
	case 0:
		g.do("%s.p = %s", element(), g.pointer(0))
	case 1:
		g.do("%s = %s", element(), element())
	case 2:
		g.do("memmove(§large + %d, §large + %d, 40 * sizeof *§large)", g.IntN(160), 120+g.IntN(40))
	case 3:
		g.line("{ int *member = («AT »%s.p); if (member) «AT »*member = %d; }", element(), g.IntN(9))
	default:
		g.do("%s.%s = %s", element(), g.oneOf("key", "value"), g.atom())
	}
	g.show(element() + g.oneOf(".key", ".value", ".p != 0"))
}

// fetch calls a function that says in its result whether it has written anything.
func (g *aliasGenerator) fetch() {
	n, to := g.pick(aCell, g.depth).text, g.pick(aCell, g.depth).text
	g.line("if («AT »§fetch(%s, &%s) %s) {", g.oneOf(n, "unknown() % 6"), to, g.oneOf("> 0", "== 0", "< 0", "!= 0"))
	g.show(g.oneOf(n, to))
	g.line("}")
}
