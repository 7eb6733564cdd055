package randomc

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
)

// Aliased returns a random program that is full of aliases. Most are valid. In the
// others the first fault lies so near an object that AddressSanitizer sees it. Lines
// such as
//
//	{ long long seen = *p; }
//
// are probes, at which a test can plant assertions. Observed needs STATE and KEEP, and
//
//	AT        comes before each expression that may have a fault, and ends with a comma
//	PROBE(e)  the value of a probe
//
// It declares neither the library's functions nor those without a body: unknown, lend,
// lend_all and poke, which may write to what was lent. AT must end a run that takes too long, since
// a list can change while it is walked.
func Aliased(seed uint64, prefix string) Program {
	g := &aliasGenerator{Rand: rand.New(rand.NewPCG(seed, 1))}
	g.careless = g.IntN(2) == 0
	g.chooseStatements()
	g.program()
	return versions(g.text.String(), prefix)
}

// A sort is what an expression is good for.
type sort int

const (
	aCell       sort = iota // an int that has an address
	aScalar                 // any other integer that can be assigned
	aCounter                // an int that only its loop changes
	aPointer                // a variable that points to an int
	aRow                    // the address of four ints
	aRowPointer             // a variable that holds one
	aRecord                 // a struct record
	aUnion
	aString // an array of eight chars, of which the last is 0
)

// A term is an expression in scope. A pointer outlives no object of the same depth
// or less, so it can safely be given their addresses.
type term struct {
	sort  sort
	text  string
	depth int
}

type aliasGenerator struct {
	*rand.Rand
	text             strings.Builder
	careless         bool     // the program may have faults
	simple, compound []func() // write the kinds of statement that it has
	terms            []term
	watched          []string // what STATE shows
	depth            int
	names            int
	functions        []string // that may be called
	fuel             string   // the depth of recursion that a call passes on
}

const aliasPrelude = `‹typedef __SIZE_TYPE__ size_t; int unknown(void); void lend(int *), lend_all(int **), poke(void);›
‹void *malloc(size_t), *calloc(size_t, size_t), *realloc(void *, size_t), free(void *);›
‹void *memcpy(void *, const void *, size_t), *memmove(void *, const void *, size_t), *memset(void *, int, size_t);›
‹char *strcpy(char *, const char *), *strncpy(char *, const char *, size_t), *strcat(char *, const char *), *strchr(const char *, int);›
‹size_t strlen(const char *); int strcmp(const char *, const char *), snprintf(char *, size_t, const char *, ...);›
struct §record { char tag; int a[4]; unsigned low : 3; int mid : 7; short s; int *p; int m; };
union §word { int i[2]; unsigned char b[8]; short h[4]; unsigned u; struct { unsigned x : 5, y : 11; } f; };
struct §node { int value; struct §node *next; int *p; } *§head;
int §g0, §g1 = %d, §ga[4] = {%d, %d}, §grid[2][4] = {{1}, {2, 3}}, *§gp = &§g1, *§gr = §ga, **§gpp = &§gp;
int *§table[2] = {&§g0, §ga + 2}, *§heap, §length;
const int §fixed[4] = {3, 0, 2, 1};
struct §record §gs = {.a = {7}, .mid = -2, .p = &§gs.m}, §records[2] = {{.p = &§g0}, {.p = §ga, .m = 4}}, *§gq = &§gs;
union §word §gu = {{258, -1}};
char §gt[8] = "ab";
struct { short key; int value; int *p; } §large[200] = {[150] = {1, 2}, {3, 4, &§g0}};
int §series[24] = {1, 2, 3, 4, 5, 6, 7, 8, 9, 8, 7, 6, 5, 4, 3, 2, 1, [20] = 7, [3] = 0};
union { int *p; unsigned long n; } §hidden = {&§g0};
int (*§hook)(int, int *, int *, struct §record *, int **);
int *§make(int n) { int *p = malloc(sizeof *p); if (!p) return &§g1; *p = n; return p; }
int §below(int n, int limit) { return n < limit; }
static int §cursor;
int §seek(int n) { §cursor = (§cursor + 1) & 3; return n < 2; }
void §drop(int *p) { «AT »free(p); }
void §put(int *to, int n) { *to = n; }
int §fetch(int n, int *to) { if (n < 0) return -1; if (n > 3) return 0; *to = n; return 1; }
void §move(void *to, void *from, int n) { for (char *t = to, *f = from; n--;) «AT »*t++ = *f++; }`

func (g *aliasGenerator) program() {
	g.line(aliasPrelude, g.IntN(9), g.IntN(9), g.IntN(9))
	g.declare(aCell, "§g0", "§g1")
	g.declare(aPointer, "§gp", "§table[0]", "§table[1]")
	g.declare(aRow, "§ga", "§grid[0]", "§grid[1]")
	g.declare(aRowPointer, "§gr")
	g.declare(aRecord, "§gs", "§records[1]", "(*§gq)")
	g.declare(aUnion, "§gu")
	g.declare(aString, "§gt")
	g.watched = []string{"§g0", "§g1", "§length", "§gs.m", "§gs.mid", "§ga[1]", "§gs.a[0]"}
	for range g.IntN(3) {
		g.function()
	}
	g.line("int §main(void) {")
	g.fuel = fmt.Sprint(g.IntN(4))
	if len(g.functions) > 0 {
		g.do("§hook = %s", g.functions[0])
	}
	g.locals()
	g.locals()
	g.statements(5 + g.IntN(8))
	for range 4 {
		g.probe()
	}
	g.line("return 0;\n}")
}

func (g *aliasGenerator) function() {
	name := g.fresh("§f")
	g.line("int %s(int fuel, int *p, int *row, struct §record *r, int **out) {", name)
	g.fuel, g.functions = "fuel - 1", append(g.functions, name)
	g.scope(func() {
		g.declare(aCounter, "fuel")
		g.declare(aPointer, "p", "p")
		g.declare(aRowPointer, "row")
		g.declare(aRecord, "(*r)")
		g.terms = append(g.terms, term{aPointer, "(*out)", 0})
		g.line("if (fuel < 0) return %d;", g.IntN(5))
		g.locals()
		g.statements(2 + g.IntN(3))
		g.probe()
		g.line("return «AT »%s;", g.value(1))
	})
	g.line("}")
}

// locals declares a few variables, all with values.
func (g *aliasGenerator) locals() {
	x := g.fresh("x")
	g.line("int %s = («AT »%s);", x, g.value(1))
	g.declare(aCell, x)
	g.watched = append(g.watched, x)
	for range 1 + g.IntN(2) {
		switch v := g.fresh("v"); g.IntN(8) {
		case 0, 1:
			g.line("int *%s = («AT »%s);", v, g.pointer(g.depth))
			g.declare(aPointer, v, v)
		case 2:
			g.line("int %s[4] = {%s, %d};", v, x, g.IntN(9))
			g.declare(aRow, v)
			g.watched = append(g.watched, v+"[0]", v+"[3]")
		case 3:
			g.line("int *%s = («AT »%s);", v, g.row(g.depth))
			g.declare(aRowPointer, v)
		case 4:
			g.line("struct §record %s = («AT »%s);", v, g.pick(aRecord, g.depth).text)
			g.declare(aRecord, v)
			g.watched = append(g.watched, v+".m", v+".low")
		case 5:
			g.line("union §word %s = {{%s, %d}};", v, x, g.IntN(70000))
			g.declare(aUnion, v)
		case 6:
			g.line("char %s[8] = %s;", v, g.literal())
			g.declare(aString, v)
		default:
			g.line("%s %s = %s;", g.oneOf("int", "unsigned char", "short", "unsigned"), v, x)
			g.declare(aScalar, v)
			g.watched = append(g.watched, v)
		}
	}
}

// scope forgets what body declares.
func (g *aliasGenerator) scope(body func()) {
	terms, watched := len(g.terms), len(g.watched)
	g.depth++
	body()
	g.depth--
	g.terms, g.watched = g.terms[:terms], g.watched[:watched]
}

func (g *aliasGenerator) declare(s sort, texts ...string) {
	for _, text := range texts {
		g.terms = append(g.terms, term{s, text, g.depth})
	}
}

// pick returns a term of at most some depth. It favours the newest, so that
// statements in a row are about the same objects.
func (g *aliasGenerator) pick(s sort, depth int) term {
	fit := slices.DeleteFunc(slices.Clone(g.terms), func(t term) bool { return t.sort != s || t.depth > depth })
	if len(fit) == 0 {
		return g.pick(aCell, depth)
	}
	return fit[max(g.IntN(len(fit)), g.IntN(len(fit)))]
}

// slips reports whether to risk a fault here.
func (g *aliasGenerator) slips() bool { return g.careless && g.IntN(10) == 0 }

// slip returns the wrong text if the generator slips, and else the right one.
func (g *aliasGenerator) slip(right, wrong string) string {
	if g.slips() {
		return wrong
	}
	return right
}

func (g *aliasGenerator) oneOf(texts ...string) string { return texts[g.IntN(len(texts))] }

func (g *aliasGenerator) fresh(stem string) string {
	g.names++
	return fmt.Sprint(stem, g.names)
}

func (g *aliasGenerator) line(format string, args ...any) {
	fmt.Fprintf(&g.text, format+"\n", args...)
}

// do writes an expression as a statement.
func (g *aliasGenerator) do(format string, args ...any) { g.line("«AT »"+format+";", args...) }

// state is what comes before the condition of a loop. No name in STATE has a space.
func (g *aliasGenerator) state() string {
	var names []string
	for _, e := range g.watched {
		names = append(names, strings.NewReplacer("§", "", " ", "").Replace(e))
	}
	return fmt.Sprintf(`«STATE("loop", %q, %s), AT »`, strings.Join(names, " "), strings.Join(g.watched, ", "))
}
