package randomc

import "slices"

// chooseStatements leaves about half of the kinds out of the program. With all of them,
// little is known after a few lines, and so little can be wrong. See Groce and others,
// "Swarm testing", 2012.
func (g *aliasGenerator) chooseStatements() {
	some := func(kinds ...func()) []func() {
		return slices.DeleteFunc(kinds, func(func()) bool { return g.IntN(2) == 0 })
	}
	g.simple = append(some(g.assign, g.point, g.point, g.copy, g.editString, g.editList, g.resize, g.call, g.call, g.hide, g.scatter, g.fetch), g.assign)
	g.compound = some(g.branch, g.branch, g.count, g.walk, g.walkList, g.jump, g.allocate, g.allocateOften, g.varyLength, g.retest, g.revisit, g.outlive)
}

func (g *aliasGenerator) statements(n int) {
	const maxDepth = 3
	for range n {
		kinds := g.simple
		if g.depth < maxDepth {
			kinds = slices.Concat(kinds, g.compound)
		}
		if kinds[g.IntN(len(kinds))](); g.IntN(2) == 0 {
			g.probe()
		}
	}
}

// block writes the inside of a pair of braces, and the one that closes them.
func (g *aliasGenerator) block() {
	g.scope(func() {
		if g.IntN(4) == 0 {
			g.locals()
		}
		g.statements(1 + g.IntN(2))
	})
	g.line("}")
}

func (g *aliasGenerator) probe() {
	e := g.place()
	switch g.IntN(8) {
	case 0:
		e = "(" + g.condition() + ") != 0"
	case 1:
		e = "strlen(" + g.pick(aString, g.depth).text + ")"
	case 2:
		e = g.watched[g.IntN(len(g.watched))]
	}
	g.show(e)
}

func (g *aliasGenerator) show(e string) { g.line("{ long long seen = «PROBE»(%s); }", e) }

func (g *aliasGenerator) assign() {
	if place := g.place(); g.IntN(4) == 0 {
		g.do("%s %s", place, g.oneOf("+= 1LL", "-= 2LL", "|= 4", "&= 6"))
	} else {
		g.do("%s = %s", place, g.value(g.IntN(3)))
	}
}

// point changes where a pointer points.
func (g *aliasGenerator) point() {
	switch g.IntN(9) {
	case 0:
		to := g.pick(aRowPointer, g.depth)
		g.do("%s = %s", to.text, g.row(to.depth))
	case 1:
		g.do("§gq = %s", g.record(0))
	case 2:
		g.do("§gpp = %s", g.handle())
	case 3, 4:
		g.do("*%s = %s", g.handle(), g.pointer(0))
	case 5:
		g.do("%s(%s, %s, sizeof(int *))", g.oneOf("memmove", "memmove", "§move"), g.handle(), g.handle())
	case 6:
		g.line("{ int *made = §make(%d); «AT »%s = made; }", g.IntN(9), g.pick(aPointer, g.depth).text)
	default:
		to := g.pick(aPointer, g.depth)
		g.do("%s = %s", to.text, g.pointer(to.depth))
	}
}

// hide takes a pointer where an analysis may lose sight of it, or uses it from there.
func (g *aliasGenerator) hide() {
	switch g.IntN(7) {
	case 0:
		g.do("lend(%s)", g.pointer(0))
	case 1, 4:
		handle := g.oneOf("&§gp", "§table", "&§gs.p")
		g.do("lend_all(%s)", g.oneOf(handle, "§table + 1"))
		g.do("**(%s) = 1, poke()", handle)
		g.show("**(" + handle + ")")
	case 2:
		g.do("§hidden.p = %s", g.pointer(0))
	case 3:
		g.do("§hidden.n = ~(unsigned long)%s, §hidden.n = ~§hidden.n", g.pointer(0))
	default:
		g.do("*%s = %s", g.oneOf("§hidden.p", "(int *)§hidden.n"), g.atom())
	}
}

// varyLength writes a block with an array of variable length.
func (g *aliasGenerator) varyLength() {
	v := g.fresh("v")
	g.scope(func() {
		g.line("{ int %s[%s + (unknown() & 3)]; «AT »memset(%[1]s, 0, sizeof %[1]s);", v, g.slip("4", "3"))
		g.declare(aRow, v, v)
		// No pointer may outlive it, since AddressSanitizer would not see that fault.
		defer func(was bool) { g.careless = was }(g.careless)
		g.careless = false
		g.statements(2)
	})
	g.line("}")
}

// handle returns the address of a pointer that lasts as long as the program.
func (g *aliasGenerator) handle() string {
	return g.oneOf("§gpp", "&"+g.pick(aPointer, 0).text, "&"+g.pick(aRecord, 0).text+".p", "&§table[unknown() & 1]")
}

func (g *aliasGenerator) copy() {
	size := g.oneOf("16", "8", "6", "1", "(unknown() & 15)", "4 * (unknown() & 3)")
	switch g.IntN(7) {
	case 0:
		g.do("*%s = *%s", g.record(g.depth), g.record(g.depth))
	case 1:
		g.do("%s = %s", g.pick(aUnion, g.depth).text, g.pick(aUnion, g.depth).text)
	case 2:
		g.do("%s(%s, %s, %s)", g.oneOf("memmove", "memmove", "§move"), g.record(g.depth), g.record(g.depth),
			g.oneOf("sizeof(struct §record)", "8 * (unknown() & 3) + 8"))
	case 3:
		g.do("memset(%s, %s, %s)", g.row(g.depth), g.oneOf("0", "0", "1", "255", g.atom()), size)
	case 4:
		g.do("memmove((char *)%s + %d, %s, %d)", g.row(g.depth), g.IntN(8), g.row(g.depth), 1+g.IntN(8))
	case 5:
		g.do("memcpy(&%s, §fixed + %d, %s)", g.pick(aUnion, g.depth).text, g.IntN(2), g.slip(g.oneOf("8", "3", "(unknown() & 7)"), "9"))
	default:
		g.do("memmove(%s, %s, %s)", g.row(g.depth), g.row(g.depth), size)
	}
}

func (g *aliasGenerator) editString() {
	s := g.pick(aString, g.depth).text
	switch g.IntN(9) {
	case 8:
		g.do(`strcpy(%s, "hello"), %[1]s[unknown() & 3] = 0, %[1]s[%s] = 'q'`, s, g.oneOf("1", "unknown() & 3"))
	case 0:
		g.do("strcpy(%s, %s)", s, g.slip(g.literal(), `"eight..."`))
	case 1:
		g.do("strncpy(%s, %s, %s)", s, g.literal(), g.oneOf("2", "7", "unknown() & 7"))
	case 2:
		g.line(`if («AT »strlen(%s) < %s) strcat(%[1]s, "xy");`, s, g.slip("6", "8"))
	case 3:
		g.do(`snprintf(%s, %d, "%%d", (int)%s)`, s, 1+g.IntN(8), g.atom())
	case 4:
		g.do("memset(%s, %s, unknown() & 7)", s, g.oneOf("0", "'z'"))
	case 5:
		g.line("{ char *at = («AT »strchr(%s, 'b')); if (at) *at = %s; }", s, g.oneOf("0", "'c'"))
	default:
		g.do("%s[%s] = %s", s, g.oneOf("0", "2", "6", "(unsigned)unknown() % 7"), g.oneOf("0", "'q'", g.atom()))
	}
	g.show("strlen(" + s + ")")
}

func (g *aliasGenerator) editList() {
	switch n := g.fresh("n"); g.IntN(6) {
	case 0:
		g.line("if («AT »%s) { struct §node *%s = §head; §head = %s; free(%[2]s); }", g.slip("§head", "1"), n, g.slip(n+"->next", n))
	case 1:
		g.line("if («AT »§head && §head->next) { §head->next->value = %s; *§head->p = %d; }", g.atom(), g.IntN(9))
	default:
		g.line("{ struct §node *%s = %s;", n, g.oneOf("malloc(sizeof *"+n+")", "calloc(1, sizeof *"+n+")"))
		g.line("if («AT »%s) { %s->value = %s; %[2]s->p = %[4]s; %[2]s->next = §head; §head = %[2]s; } }",
			g.slip(n, "1"), n, g.value(1), g.oneOf("&"+n+"->value", g.pointer(0)))
	}
}

// resize works on a vector on the heap, whose elements all have values.
func (g *aliasGenerator) resize() {
	n := g.oneOf("1", "3", "1 + (unknown() & 3)", "§length + 1")
	switch g.IntN(6) {
	case 0:
		g.do("free(§heap), §heap = %s, §length = 0", g.slip("0", "§heap"))
	case 1:
		g.line("{ int n = %s; «AT »free(§heap); §heap = calloc(n, sizeof(int)); §length = §heap ? n : 0; }", n)
	case 2, 3:
		g.line("{ int n = %s, *moved = («AT »realloc(§heap, n * sizeof(int)));", n)
		g.line("if («AT »moved) { if (n > §length) memset(moved + §length, 1, (n - §length) * sizeof(int)); §heap = moved; §length = n; } }")
	default:
		g.line("if («AT »§length > 0) §heap[(unsigned)%s %% %s] = %s;", g.atom(), g.slip("§length", "(§length + 1)"), g.atom())
	}
	g.show("§length > 0 ? §heap[" + g.oneOf("0", "§length - 1") + "] : -1")
}

// allocate writes a block in which an object on the heap lives.
func (g *aliasGenerator) allocate() {
	h := g.fresh("h")
	g.scope(func() {
		if g.IntN(2) == 0 {
			g.line("{ int *%s = calloc(%s, sizeof(int)); if (%[1]s) {", h, g.slip(g.oneOf("4", "4 + (unknown() & 3)"), "3"))
			g.declare(aRow, h, h)
		} else {
			g.line("{ struct §record *%s = malloc(sizeof *%[1]s); if (%[1]s) {", h)
			g.do("*%s = *%s", h, g.record(g.depth))
			g.declare(aRecord, "(*"+h+")", "(*"+h+")")
		}
		g.statements(2)
		g.do("free(%s)", g.slip(h, "(char *)"+h+" + 4"))
		if g.slips() {
			g.probe()
		}
	})
	g.line("} }")
}

// allocateOften writes a loop in which several objects of one site live at once.
func (g *aliasGenerator) allocateOften() {
	i, older, newer := g.fresh("i"), g.fresh("p"), g.fresh("p")
	g.line("{ int *%s = &§g1, *%s = &§g1;", older, newer)
	g.scope(func() {
		g.line("for (int %s = 0; %s%[1]s < %[3]s; %[1]s++) {", i, g.state(), g.oneOf("4", "(unknown() & 7)"))
		g.line("int *made = malloc(sizeof *made); if (!made) break;")
		g.do("*made = %s, %s = %s, %[3]s = made", g.oneOf(i, "7"), older, newer)
		g.declare(aCell, "(*"+older+")", "(*made)")
		g.do("*%s = %d", g.oneOf("made", older), 20+g.IntN(9))
		g.statements(g.IntN(2))
		g.show("*" + g.oneOf("made", older))
		g.line("}")
	})
	g.show("*" + older)
	g.line("}")
}

func (g *aliasGenerator) call() {
	if len(g.functions) == 0 {
		g.assign()
		return
	}
	if g.IntN(5) == 0 {
		g.do("§hook = %s", g.oneOf(g.functions...))
	}
	g.line("{ int result = («AT »%s(%s, %s, %s, %s, %s));", g.oneOf("§hook", g.oneOf(g.functions...), g.oneOf(g.functions...)),
		g.fuel, g.pointer(g.depth), g.row(g.depth), g.record(g.depth), g.handle())
	g.show("result")
	g.line("«AT »%s = result; }", g.place())
}

func (g *aliasGenerator) branch() {
	g.line("if («AT »%s) {", g.condition())
	if g.block(); g.IntN(2) == 0 {
		g.line("else {")
		g.block()
	}
}

func (g *aliasGenerator) count() {
	i := g.fresh("i")
	g.scope(func() {
		bound := g.oneOf("2", "4", "9", "20", "(unknown() & 7)", "§length")
		g.declare(aCounter, i)
		g.watched = append(g.watched, i)
		g.line("for (int %s = 0; %s%[1]s < %[3]s; %[1]s++) {", i, g.state(), bound)
		if g.IntN(3) == 0 {
			g.line("if («AT »%s) {", g.oneOf(g.condition(), i+" == 8"))
			if g.IntN(2) == 0 {
				g.fetch()
			}
			g.line("%s; }", g.oneOf("break", "continue"))
		}
		g.depth--
		g.block()
		g.depth++
	})
}

// walk moves a pointer over a row.
func (g *aliasGenerator) walk() {
	w, row := g.fresh("w"), g.pick(aRow, g.depth).text
	g.scope(func() {
		g.watched = append(g.watched, w+" - "+row)
		if g.IntN(3) == 0 {
			g.line("for (int *%s = %s + 4; %s%[1]s != %[2]s;) { %[1]s--;", w, row, g.state())
		} else {
			g.line("for (int *%s = %s; %s%[1]s < %[2]s + 4; %[1]s += %[4]d) {", w, row, g.state(), 1+g.IntN(2))
		}
		g.declare(aCell, "(*"+w+")", "(*"+w+")")
		g.show(w + " - " + row)
		g.statements(1 + g.IntN(2))
	})
	g.line("}")
}

func (g *aliasGenerator) walkList() {
	n := g.fresh("n")
	switch g.IntN(4) {
	case 0:
		g.line("{ struct §node *%s = 0;", n)
		g.line("while (%s§head) { struct §node *next = §head->next; §head->next = %s; %[2]s = §head; §head = next; }", g.state(), n)
		g.line("§head = %s; }", n)
	case 1:
		g.line("for (struct §node **%s = &§head; %s*%[1]s;) {", n, g.state())
		g.line("if («AT »(*%s)->value & 1) { struct §node *odd = *%[1]s; *%[1]s = odd->next; free(odd); } else %[1]s = &(*%[1]s)->next; }", n)
	default:
		g.line("for (struct §node *%s = §head; %s%[1]s; «AT »%[1]s = %[1]s->next) {", n, g.state())
		g.scope(func() {
			g.declare(aCell, n+"->value", "(*"+n+"->p)")
			g.assign()
			g.show(n + "->value")
		})
		g.line("}")
	}
}

// jump writes a loop of gotos, which may be entered in its middle and left from a block.
func (g *aliasGenerator) jump() {
	k := g.fresh("k")
	g.line("{ int %s = 0; if («AT »%s) goto middle_%[1]s;", k, g.condition())
	g.scope(func() {
		g.declare(aCounter, k)
		g.line("again_%s: ;", k)
		g.statements(1)
		g.line("middle_%s: {", k)
		g.scope(func() {
			g.locals()
			g.statements(1)
			g.line("if (++%s < %d) goto again_%[1]s;", k, 2+g.IntN(4))
		})
	})
	g.line("} }")
}
