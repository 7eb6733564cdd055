package randomc

import "fmt"

// statements writes n statements, each with at most depth levels below it.
func (g *cGenerator) statements(n, depth int) {
	for range n {
		if depth > 0 && g.oneIn(2) {
			g.compound(depth)
		} else {
			g.simple()
		}
	}
}

func (g *cGenerator) body(depth int) { g.statements(1+g.IntN(2), depth-1) }

func (g *cGenerator) compound(depth int) {
	switch n := g.IntN(7); {
	case n < 2 && len(g.idle) > 0:
		g.loop(depth)
	case n == 2:
		g.switchStatement(depth)
	case n == 3:
		label := g.fresh("skip")
		g.line("if (%s) goto %s;", g.condition(), label)
		g.body(depth)
		g.line("%s:;", label)
	default:
		g.line("if (%s) {", g.condition())
		g.body(depth)
		if g.oneIn(2) {
			g.line("} else {")
			g.body(depth)
		}
		g.line("}")
	}
}

func (g *cGenerator) switchStatement(depth int) {
	g.line("switch (%s) {", g.expression(1))
	labels := []string{"case 0", "case 1", "case -1", "case §HIGH", "default"}
	for _, i := range g.Perm(len(labels))[:3] {
		g.line("%s:;", labels[i])
		g.statements(1, depth-1)
		if !g.oneIn(3) {
			g.line("break;")
		}
	}
	g.line("}")
}

// loop writes a loop that a counter of its own bounds.
func (g *cGenerator) loop(depth int) {
	idle, inLoop := g.idle, g.inLoop
	defer func() { g.idle, g.inLoop = idle, inLoop }()
	i, bound, head := idle[0], 1+g.IntN(7), g.state("loop")
	g.idle, g.inLoop = idle[1:], true
	also := ""
	if g.oneIn(3) {
		also = " && " + g.condition()
	}
	g.line("%s = 0;", i)
	switch g.IntN(5) {
	case 0:
		g.line("while («%s, »%s++ < %d%s) {", head, i, bound, also)
		g.body(depth)
		g.line("}")
	case 1:
		g.line("do {«%s;»", head)
		g.body(depth)
		g.line("} while (++%s < %d%s);", i, bound, also)
	case 2:
		g.inLoop = inLoop
		top, middle := g.fresh("top"), g.fresh("middle")
		g.line("if (%s) goto %s;", g.condition(), middle) // a second entry makes the loop irreducible
		g.line("%s:«%s»;", top, g.state("label"))
		g.body(depth)
		g.line("%s:«%s»;", middle, g.state("label"))
		g.body(depth)
		g.line("if (%s++ < %d%s) goto %s;", i, bound, also, top)
	default:
		g.line("for (; «%s, »%s < %d%s; %[2]s++) {", head, i, bound, also)
		g.body(depth)
		g.line("}")
	}
}

func (g *cGenerator) simple() {
	switch n := g.IntN(24); {
	case n == 0:
		g.line("%s = %s;", g.target(), g.pick("unknown()", "unknown() % 8", "__VERIFIER_nondet_ulong()"))
	case n == 1:
		g.line("if (%s) %s", g.condition(), g.jump())
	case n == 2:
		g.assertion()
	case n < 5 && len(g.functions) > 0:
		g.line("%s = %s;", g.pick(g.integers...), g.call(g.functions[g.IntN(len(g.functions))], fmt.Sprint(g.IntN(3))))
	case n == 5 && len(g.pointers) > 0:
		g.line("%s = %s ? &%s : &%s;", g.pick(g.pointers...), g.comparison(0), g.pick(g.ints...), g.pick(g.ints...))
	case n == 6 && len(g.structs) > 0:
		g.line("%s = %s;", g.pick(g.structs...), g.pick(g.pick(g.structs...), "(struct §pair){"+g.expression(1)+", "+g.expression(0)+"}"))
	case n < 11 && len(g.doubles) > 0:
		g.line("%s = %s;", g.pick(g.doubles...), g.real(2))
	case n < 13:
		g.line("%s%s;", g.target(), g.pick("++", "--"))
	case n < 17:
		g.line("%s %s %s;", g.target(), g.pick("+=", "+=", "-=", "^=", "|=", "&="), g.expression(g.IntN(2)))
	case n == 18 && g.variadic != "":
		further := g.pick("1, (short)"+g.expression(1), "2, 'a', (long long)"+g.expression(1))
		g.line("%s = %s(%s);", g.pick(g.integers...), g.variadic, further)
	case n == 17:
		g.line("%s %s %d;", g.target(), g.pick("*=", "/=", "%=", ">>="), 1+g.IntN(7))
	default:
		g.line("%s = %s;", g.target(), g.expression(2))
	}
}

func (g *cGenerator) jump() string {
	switch {
	case g.inLoop && !g.oneIn(4):
		return g.pick("break;", "continue;")
	case g.oneIn(4):
		return g.pick("exit(0);", "abort();")
	default:
		return g.leave()
	}
}

func (g *cGenerator) leave() string {
	if g.inMain {
		return "return «" + g.outermost.state("exit") + ", »0;"
	}
	return "return " + g.expression(1) + ";"
}

// assertion writes one that holds in most runs, since a failure ends the run.
func (g *cGenerator) assertion() {
	switch v, low, high := g.pick(g.integers...), -g.IntN(130), g.IntN(260); g.IntN(3) {
	case 0:
		g.line("%s(%s || %s);", g.pick("assert", "assume"), g.comparison(1), g.comparison(0))
	case 1:
		g.line("assert(%s != %s);", v, g.constant())
	default: // in ACSL no operand is converted
		g.line("‹//@ assert %d <= %s <= %d;›«assert(%[1]d <= (long double)%[2]s && %[2]s <= %[3]d);»", low, v, high)
	}
}

func (g *cGenerator) call(f cFunction, depth string) string {
	arguments := depth + ", " + g.expression(1)
	if f.pointer {
		arguments += ", &" + g.pick(g.ints...)
	}
	return g.pick(f.callees...) + "(" + arguments + ")"
}
