package randomc

import "fmt"

// These statements come back to an expression that has been tested or written, with other
// code in between. An analysis that remembers the expression must see what that changes.

// retest writes a block that tests, copies, changes and shows a few expressions over and
// over. It calls no function without a body, after which little would be known.
func (g *aliasGenerator) retest() {
	g.line("{ int a[4], i = unknown() & 3, j = unknown() & 3, x = unknown() & 7, y = 0, z = 0, *p = a + (unknown() & 3);")
	g.line("§cursor = unknown() & 3; for (int k = 0; %sk < 4; k++) a[k] = unknown() & 7;", g.state())
	var few []string
	for range 2 {
		few = append(few, g.oneOf("a[i]", "a[i]", "*p", "a[§cursor]", "§cursor", "x * i", "a[i] + x", "a[a[j] & 3]", "x + j"))
	}
	g.retests(few, 8, 0)
	g.line("}")
}

func (g *aliasGenerator) retests(few []string, n, depth int) {
	const deepest = 3
	for range n {
		e, k := "«KEEP»("+g.oneOf(few...)+")", g.IntN(8)
		switch kind := g.IntN(10); {
		case kind < 3 && depth < deepest:
			test := fmt.Sprintf("%s %s %d", g.oneOf(e, e, "y", "z"), g.oneOf("<", ">", "=="), k)
			g.line("if («AT »%s) {", g.oneOf(test, test, test, fmt.Sprintf("§below(%s, %d)", e, k), "§seek("+e+")"))
			g.retests(few, 3, depth+1)
			g.line("}")
		case kind == 3 && depth < deepest:
			label := g.fresh("n")
			g.line("{ int %s = 0; if (x == %d) goto in_%[1]s;", label, g.IntN(24))
			g.line("for (; %s%s < 3; %[2]s++) {", g.state(), label)
			g.retests(few, 2, depth+1)
			g.line("if («AT »%s > %d) break; in_%s: ;", e, k, label)
			g.retests(few, 1, depth+1)
			g.line("} }")
		case kind < 6:
			g.do("y = %s, z = %s", e, g.oneOf("y * 2", "y + y", "z"))
		case kind < 9:
			g.do(g.oneOf("a[j] = %d", "a[i] = %d", "*p = %d", "§put(a + j, %d)", "x = %d", "i = (i + %d) & 3", "§cursor = (j + %d) & 3", "§seek(%d)"), k)
		}
		g.show(g.oneOf(e, e, e, "x", "i"))
	}
}

// revisit makes accesses near each other, in an object whose size is not known.
func (g *aliasGenerator) revisit() {
	sizes, indices := "7", "1 + (unknown() & 1)"
	if g.careless {
		sizes, indices = g.oneOf("3", "5", "7"), g.oneOf(indices, "unknown() & 3")
	}
	g.line("{ int i = %s, early = unknown() & 7, *h = calloc(%s + (unknown() & 3), sizeof(int)); if (h) {", indices, sizes)
	for range 2 + g.IntN(3) {
		if g.IntN(4) == 0 {
			g.line("if (early > 3)")
		}
		g.do("h[%s + %d] %s 1", g.oneOf("i", "i", "1"), g.IntN(5)-1, g.oneOf("=", "|="))
		if g.slips() {
			g.line("if («AT »early == 1) free(h);")
		}
	}
	g.do("free(h)")
	g.line("} }")
}

// outlive copies a pointer that has been tested or stored, and then ends the life of its object.
func (g *aliasGenerator) outlive() {
	g.line("{ int *slot[4] = {0}, *p = 0, i = unknown() & 3;")
	if g.IntN(3) == 0 {
		g.line("{ int x = 1; slot[i] = &x; p = slot[i];")
		g.show("*p")
		g.line("}")
	} else {
		g.do("slot[%s] = calloc(1, sizeof(int))", g.oneOf("i", "1", "unknown() & 3"))
		g.line("if («AT »slot[i]) { p = slot[i];")
		g.show("*p")
		g.do("%s", g.oneOf("free(p)", "§drop(p)", "free(slot[i])", "free(realloc(p, 64))"))
		if g.careless && g.IntN(2) == 0 {
			g.do("*p = 2")
		}
		g.line("}")
	}
	if g.careless && g.IntN(2) == 0 {
		g.line("if («AT »p) *p = 3;")
	}
	g.line("}")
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
