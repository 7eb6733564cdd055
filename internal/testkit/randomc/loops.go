package randomc

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
)

// Loops returns a function of the given name that is full of loops, with counters of many
// types that step, wrap, halve or walk. Some never end. Each stands on a line of its own,
// after the macro ENTER, and its body starts with the macro ITERATE.
func Loops(seed uint64, name string) string {
	g := &loopGenerator{Rand: rand.New(rand.NewPCG(seed, 21))}
	fmt.Fprintf(&g.text, "int %s(void) {\nchar text[40] = \"a string to walk\";\n", name)
	for range 3 {
		g.loop(nil)
	}
	return g.text.String() + "return 0;\n}\n"
}

type loopGenerator struct {
	*rand.Rand
	text     strings.Builder
	counters int
}

func (g *loopGenerator) any(choices ...string) string { return choices[g.IntN(len(choices))] }

func (g *loopGenerator) number(outer []string) string {
	return g.any(append([]string{"0", "1", "7", "100", "255", "300", "(unknown() & 15)", "(unknown() & 255)", "unknown() % 40"}, outer...)...)
}

// loop writes one within those whose counters are outer.
func (g *loopGenerator) loop(outer []string) {
	g.counters++
	i, typ := fmt.Sprint("i", g.counters), g.any("int", "int", "unsigned", "long", "unsigned char", "signed char", "short")
	first, test := g.number(outer), i+g.any(" < ", " <= ", " != ")+g.number(outer)
	step := i + g.any("++", "++", " += 3", " += 1 + (unknown() & 3)", " += unknown() & 1", " = 2 * "+i+" + 1")
	inner := slices.Concat(outer, []string{"(" + i + " & 31)"})
	switch g.IntN(6) {
	case 0:
		test, step = i+g.any(" > ", " >= ")+g.number(outer), i+g.any("--", " -= 5", " /= 2", " >>= 1")
	case 1:
		test, step = g.any(i+"--", "--"+i+" > 0", i+"++ < 50"), "0"
	case 2:
		typ, first, test, step, inner = "char *", "text + (unknown() & 3)", g.any("*"+i, i+" < text + 30"), i+"++", outer
	}
	testsLast := g.IntN(5) == 0
	if fmt.Fprintf(&g.text, "%s %s = %s;\n", typ, i, first); testsLast {
		g.text.WriteString("ENTER do { ITERATE\n")
	} else {
		fmt.Fprintf(&g.text, "ENTER for (; %s; %s) { ITERATE\n", test, step)
	}
	for range g.IntN(3) {
		if len(outer) < 2 && g.IntN(3) == 0 {
			g.loop(inner)
		} else if typ != "char *" {
			fmt.Fprintf(&g.text, "if (unknown() %% 4 == 0) %s;\n", g.any("break", "continue", i+"++", i+"--", i+" = 2"))
		}
	}
	if testsLast {
		fmt.Fprintf(&g.text, "} while (%s, %s);\n", step, test)
	} else {
		g.text.WriteString("}\n")
	}
}
