package randomc

import "fmt"

// value returns an expression without effects, whose value fits in 33 bits.
func (g *aliasGenerator) value(size int) string {
	if size == 0 {
		return g.atom()
	}
	switch x, y := g.value(size-1), g.atom(); g.IntN(12) {
	case 0, 1, 2:
		return fmt.Sprintf("(int)((long long)%s %s %s)", x, g.oneOf("+", "-", "+", "^", "&", "|"), y)
	case 3:
		return fmt.Sprintf("(int)((long long)%s * %d)", x, 2+g.IntN(3))
	case 4:
		return fmt.Sprintf("(%s %s %d)", x, g.oneOf("%", "/", ">>", "&"), 2+g.IntN(6))
	case 5:
		return fmt.Sprintf("(%s ? %s : %s)", g.condition(), x, y)
	case 6:
		return fmt.Sprintf("«KEEP»((unsigned)%s %s (%s & %s))", x, g.oneOf("<<", ">>"), y, g.slip("7", "63"))
	default:
		return x
	}
}

func (g *aliasGenerator) atom() string {
	switch g.IntN(12) {
	case 0, 1:
		return fmt.Sprint(g.IntN(9))
	case 2:
		return g.oneOf("(-1)", "255", "256", "65537", "(-300)")
	case 3:
		return g.oneOf("(unknown() % 5)", "(unknown() & 3)", "(unknown() & 1)")
	case 4:
		return g.pick(aCounter, g.depth).text
	case 5:
		return fmt.Sprintf("«KEEP»(%s)", g.oneOf(
			"§fixed["+g.index(4)+"]", "§series["+g.index(24)+"]", `"hello"[`+g.index(6)+"]", g.pick(aString, g.depth).text+"["+g.index(8)+"]",
			"(int)strlen("+g.pick(aString, g.depth).text+")"))
	default:
		return "«KEEP»(" + g.place() + ")"
	}
}

// index returns an index into n elements.
func (g *aliasGenerator) index(n int) string {
	if g.slips() {
		n++
	}
	switch g.IntN(6) {
	case 0:
		return fmt.Sprintf("(unsigned)unknown() %% %d", n)
	case 1:
		return fmt.Sprintf("(unsigned)%s %% %d", g.pick(aCounter, g.depth).text, n)
	case 2:
		return fmt.Sprintf("(unsigned)%s %% %d", g.pick(aCell, g.depth).text, n)
	default:
		return fmt.Sprint(g.IntN(n))
	}
}

// place returns an integer that can be assigned.
func (g *aliasGenerator) place() string {
	switch g.IntN(12) {
	case 0:
		return g.pick(aScalar, g.depth).text
	case 1:
		return g.pick(aRecord, g.depth).text + g.oneOf(".tag", ".low", ".mid", ".s")
	case 2:
		return g.pick(aUnion, g.depth).text + g.oneOf(".b["+g.index(8)+"]", ".h["+g.index(4)+"]", ".u", ".f.x", ".f.y")
	case 3:
		return fmt.Sprintf("((%s *)%s)[%d]", g.oneOf("unsigned char", "signed char", "short"), g.pointer(g.depth), g.IntN(2))
	case 4:
		return fmt.Sprintf("((unsigned char *)%s)[(unsigned)%s %% 16]", g.row(g.depth), g.pick(aCounter, g.depth).text)
	case 5:
		return fmt.Sprintf("§large[%s].%s", g.oneOf("0", "150", "(unsigned)unknown() % 200", "(unknown() & 3) * 50", g.index(200)), g.oneOf("key", "value"))
	default:
		return g.cell(g.depth)
	}
}

// cell returns an int in an object of at most some depth.
func (g *aliasGenerator) cell(depth int) string {
	switch g.IntN(10) {
	case 0, 1, 2:
		return "(*" + g.pick(aPointer, depth).text + ")"
	case 3:
		return fmt.Sprintf("%s[%s]", g.pick(aRow, depth).text, g.index(4))
	case 4: // an overrun could stay inside a struct, where no sanitizer sees it
		return fmt.Sprintf("%s[(unsigned)%s %% 4]", g.row(depth), g.oneOf("1", "3", "unknown()", g.pick(aCounter, g.depth).text))
	case 5:
		return g.pick(aRecord, depth).text + g.oneOf(".m", ".m", ".a[0]", ".a[3]", ".p[0]")
	case 6:
		return g.oneOf(g.pick(aUnion, depth).text+".i["+g.oneOf("0", "1")+"]", "(**§gpp)", "(*§table["+g.index(2)+"])")
	default:
		return g.pick(aCell, depth).text
	}
}

// pointer returns the address of an int in an object of at most some depth.
func (g *aliasGenerator) pointer(depth int) string {
	if g.slips() {
		depth = g.depth
	}
	switch g.IntN(12) {
	case 0, 1:
		return g.pick(aPointer, depth).text
	case 2:
		return fmt.Sprintf("(%s + %d)", g.row(depth), g.IntN(4))
	case 3:
		return fmt.Sprintf("(unknown() > 0 ? %s : %s)", g.pointer(depth), g.slip(g.pointer(depth), "(int *)0"))
	case 4:
		return fmt.Sprintf("((int *)(%s)%s)", g.oneOf("void *", "char *", "unsigned long"), g.pointer(depth))
	case 5:
		return fmt.Sprintf("((int *)((char *)&%s + __builtin_offsetof(struct §record, m)))", g.pick(aRecord, depth).text)
	case 6, 7:
		return fmt.Sprintf("(&%s)", g.oneOf(g.pick(aRecord, depth).text+".m", g.pick(aUnion, depth).text+".i[1]", g.row(depth)+"[unknown() & 3]"))
	default:
		return "(&" + g.pick(aCell, depth).text + ")"
	}
}

// row returns the address of four ints in an object of at most some depth.
func (g *aliasGenerator) row(depth int) string {
	switch g.IntN(6) {
	case 0, 1:
		return g.pick(aRowPointer, depth).text
	case 2:
		return g.oneOf(g.pick(aRecord, depth).text+".a", "§grid[unknown() & 1]")
	default:
		return g.pick(aRow, depth).text
	}
}

// record returns the address of a struct record of at most some depth.
func (g *aliasGenerator) record(depth int) string {
	switch r := g.pick(aRecord, depth).text; g.IntN(5) {
	case 0:
		return "(§records + (unknown() & 1))"
	case 1:
		return fmt.Sprintf("((struct §record *)((char *)&%s.m - __builtin_offsetof(struct §record, m)))", r)
	default:
		return "(&" + r + ")"
	}
}

func (g *aliasGenerator) condition() string {
	switch g.IntN(9) {
	case 8:
		return fmt.Sprintf("§below(%s, %s)", g.oneOf(g.place(), g.pick(aCell, g.depth).text), g.atom())
	case 0:
		return "unknown() > 0"
	case 1:
		return fmt.Sprintf("«KEEP»(%s) %s %s", g.pick(aPointer, g.depth).text, g.oneOf("==", "!="), g.pointer(g.depth))
	case 2:
		return g.oneOf("§head", "!§head", "§heap", "§head && §head->next", "strcmp(§gt, "+g.literal()+") < 0")
	default:
		return fmt.Sprintf("«KEEP»(%s) %s %s", g.place(), g.oneOf("<", "<=", "==", "!=", ">"), g.atom())
	}
}

func (g *aliasGenerator) literal() string {
	return g.slip(g.oneOf(`""`, `"a"`, `"abc"`, `"b\0cd"`, `"hello"`, `"seven.."`), `"a\377"`)
}
