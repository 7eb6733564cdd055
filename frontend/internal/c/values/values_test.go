package values

import (
	"slices"
	"strings"
	"testing"

	"github.com/invar/invar/frontend/internal/c/ir"
	"github.com/invar/invar/frontend/internal/c/lower"
	"github.com/invar/invar/frontend/internal/c/syntax"
	"github.com/invar/invar/internal/run/work"
	"github.com/invar/invar/internal/testkit/gcc"
	"github.com/invar/invar/system"
)

var efforts = []int{64, 2000, 32000}

const headers = "#include <assert.h>\n#include <stdio.h>\n#include <stdlib.h>\n#include <string.h>\n#include <stdarg.h>\n"

// library is what gcc links the programs with. The analysis does not see it.
const library = `
int nondet_int(void) { static int n = 3; return n++; }
static int *kept;
void keep(int *p) { kept = p; }
void poke(void) { *kept = 7; }
void poke_through(int **p) { **p = 7; }
`

const sanitizerOptions = `const char *__asan_default_options(void) { return "detect_leaks=0:detect_stack_use_after_return=1:symbolize=0"; }` //nolint:misspell // the option's name

// whole returns a program whose main has the text after "main:", or all of it.
func whole(text string) string {
	before, body, ok := strings.Cut(text, "main:")
	if !ok {
		before, body = "", text
	}
	return headers + "int nondet_int(void); void keep(int *), poke(void), poke_through(int **);\n" + before + "int main(void) {" + body + "}\n"
}

func lowered(t *testing.T, text string, checks lower.Checks) *ir.Program {
	t.Helper()
	file, err := syntax.Parse(t.Context(), syntax.Unit{Name: "test.c", Text: []byte(whole(text))})
	if err != nil {
		t.Fatal(err)
	}
	p, err := lower.Program(t.Context(), []*syntax.File{file}, lower.Options{Entry: "main", Checks: checks, MallocSucceeds: true})
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func analysed(t *testing.T, p *ir.Program, opts Options) *Result {
	t.Helper()
	r, err := Analyze(t.Context(), p, opts)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func requireOpen(t *testing.T, text string, checks lower.Checks) {
	t.Helper()
	p := lowered(t, text, checks)
	for _, effort := range efforts {
		if len(analysed(t, p, Options{Effort: effort}).Open) == 0 {
			t.Errorf("proved at effort %d", effort)
		}
	}
}

func TestWhatFailsUnderGCCStaysOpen(t *testing.T) {
	for name, text := range map[string]string{
		"weak update":            `int a = 0, b = 0, *p = nondet_int() ? &a : &b; *p = 1; assert(b == 1);`,
		"copy then alias":        `int a = nondet_int(), *p = &a, b = a; *p = 9; if (b == 3) assert(a == 3);`,
		"copy that wraps":        `unsigned char c = nondet_int() + 252, d = c + 1; if (d == 0) assert(c != 255);`,
		"pointer as integer":     `int x = 0; unsigned long n = (unsigned long)&x ^ 5; *(int *)(n ^ 5) = 1; assert(x == 0);`,
		"pointer by bytes":       `int x = 0, *p = &x, *q; for (int i = 0; i < sizeof p; i++) ((char *)&q)[i] = ((char *)&p)[i]; *q = 1; assert(x == 0);`,
		"pointer in a union":     `int x = 0; union { int *p; long n; } u, v; u.p = &x; v.n = u.n; *v.p = 1; assert(x == 0);`,
		"pointer in a file":      `int x = 0, *p = &x, *q; FILE *f = tmpfile(); fwrite(&p, sizeof p, 1, f); rewind(f); fread(&q, sizeof q, 1, f); *q = 1; assert(x == 0);`,
		"pointer as text":        `int x = 0; void *q; FILE *f = tmpfile(); fprintf(f, "%p", (void *)&x); rewind(f); fscanf(f, "%p", &q); *(int *)q = 1; assert(x == 0);`,
		"pointer kept outside":   `int x; keep(&x); x = 0; poke(); assert(x == 0);`,
		"stored after escaping":  `int x = 0, y = 0, *p = &x; poke_through(&p); p = &y; y = 0; poke_through(&p); assert(y == 0);`,
		"late escape in a loop":  `int x = 0, y; keep(&y); for (int i = 0; i < 900; i++) { x = 0; poke(); assert(x == 0); if (i == 800) keep(&x); }`,
		"strtok":                 `char s[] = "a b c"; strtok(s, " "); s[3] = ' '; strtok(0, " "); assert(s[3] == ' ');`,
		"strtol":                 `char s[] = "1x", *end; strtol(s, &end, 10); s[1] = 'x'; *end = 0; assert(s[1] == 'x');`,
		"strchr":                 `char s[] = "ab"; *strchr(s, 'b') = 0; assert(s[1] == 'b');`,
		"half a scalar":          `int x = 0x100, y = 1; memcpy(&x, &y, nondet_int() - 2); assert(x != 0x101);`,
		"terminator overwritten": `char s[9] = "abcdefgh"; s[nondet_int() & 3] = 0; s[3] = 'x'; assert(strlen(s) <= 3);`,
		"bit-field by bytes":     `struct { unsigned a : 3; int b : 5; } s = {1, -1}; assert(*(unsigned char *)&s != 0xf9);`,
		"negative zero":          `union { double d; long n; } u; u.d = -0.0; assert(u.n == 0);`,
		"negated zero":           `union { double d; long n; } u; double z = 0; u.d = -z; assert(u.n == 0);`,
		"rounding":               `double a = 0.1, b = 0.2; assert(a + b == 0.3);`,
		"rounded constants":      `assert(0.1 + 0.2 == 0.3);`,
		"rounded to float":       `float f = 16777217; assert((int)f == 16777217);`,
		"not a number":           `double z = nondet_int() - 3, n = z / z; if (!(n < 1)) assert(n >= 1);`,
		"beyond double":          `long double x = 1e300, y; x *= x; y = x * x; if (x < y) { double d = x; assert(d <= 1.7976931348623157e308); }`,
		"below double":           `long double x = 1e-300, y = x * x; x = y * y; double z = x; if (z == 0 && x < y) assert(0);`,
		"rounding mode":          `int fesetround(int); main: fesetround(0x800); double a = 1, b = 1e-30; assert(a + b == 1);`,
		"one site, two objects":  `int *make(void) { int *p = malloc(4); *p = 0; return p; } main: int *p[40]; for (int i = 0; i < 40; i++) p[i] = make(); *p[38] = 1; *p[39] = 2; assert(*p[38] == 2);`,
		"summarised allocation": `int *make(int n) { int *p = malloc(4); for (int i = 0; i < 300; i++) *p = n; return p; }
			main: make(0); make(0); make(0); make(0); make(0); int *p = make(1), *q = make(1), *r = make(1); *q = 5; *r = 6; assert(*q == 6);`,
		"locals of a recursion":            `void f(int n, int *up) { int x = 0; if (n) { f(n - 1, &x); assert(n < 90 || x == 0); } *up = 1; } main: int x; f(100, &x);`,
		"mutual recursion":                 `int g, h; void b(int); void a(int n) { if (n) b(n - 1); else h = g; } void b(int n) { g = n == 50 ? 1 : g; a(n); } main: a(900); assert(h == 0);`,
		"jump into a loop":                 `int i = 500, n = 0; goto in; for (i = 0; i < 900; i++) { n++; in:; } assert(n != 399);`,
		"further arguments":                `void set(int n, ...) { va_list l; va_start(l, n); while (n--) *va_arg(l, int *) = 1; va_end(l); } main: int a = 0, b = 0; set(2, &a, &b); assert(b == 0);`,
		"sorted":                           `int less(const void *p, const void *q) { return *(int *)p - *(int *)q; } main: int a[] = {2, 1}; qsort(a, 2, 4, less); assert(a[0] == 2);`,
		"element tested, then overwritten": `int a[4] = {1, 1, 1, 1}, i = nondet_int() & 3, *p = a + 3; a[i] = nondet_int(); if (a[i] > 0) { *p = 0; assert(a[i] > 0); }`,
		"element tested, then a call":      `int a[4]; void clear(void) { a[3] = 0; } main: int i = nondet_int() & 3; a[i] = 1; clear(); assert(a[i] == 1);`,
		"element of the last iteration":    `int a[4] = {1, 0, 1, 1}; for (int k = nondet_int() - 3, n = 0; n < 2; n++, k++) { if (n) assert(a[k & 3] > 0); if (a[k & 3] <= 0) break; }`,
		"index changed by a call":          `int a[4] = {0, 0, 0, 1}, g; void step(void) { g = 0; } main: g = nondet_int() & 3; if (a[g]) { step(); assert(a[g]); }`,
		"operand changed since":            `int x = nondet_int() & 7, y = x * 2, z = y * 3; x = nondet_int() & 7; if (z == 18) assert(x == 3);`,
		"jump past a test":                 `int x = nondet_int() & 7, y = nondet_int() & 7, n = 0; if (x == 3) goto in; if (x * y > 5) return 0; for (; n < 2; n++) { assert(x * y <= 5); in:; }`,
		"argument changed by the callee":   `int g; int small(int n) { g = 9; return n < 5; } main: g = nondet_int(); if (small(g)) assert(g < 5);`,
		"parameter changed":                `int small(int n) { n -= 2; return n < 2; } main: int x = nondet_int() & 7; if (small(x)) assert(x < 2);`,
		"member of any element":            `struct { char c; int *p; } s[900]; main: int x = 0; s[nondet_int() % 900u].p = &x; s[nondet_int() % 900u].c = 1; *s[3].p = 1; assert(x == 0);`,
		"call on the way out":              `int g; void set(int n) { g = n; } main: for (int k = 0; k < 900; k++) { g = 0; for (int i = 0; i < 900; i++) if (i == 800 && k == 800) { set(1); goto out; } } out: assert(g == 0);`,
		"call on the way out of a trial":   `int g, n; void set(void) { g = 1; } void f(void) { for (int i = 0; i < 900; i++) if (i == 800 && n == 800) { set(); return; } } main: for (; n < 900; n++) { assert(g == 0); f(); }`,
		"slot used again":                  `for (int i = 0; i < 2; i++) { if (i) { int y[9]; memset(y, 1, sizeof y); goto in; } { int x[9]; x[0] = 5; in: assert(x[0] == 5); } }`,
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			if _, err := gcc.Run(t.Context(), gcc.Compile(t, whole(text)+library, "-lm")); err == nil || !strings.Contains(err.Error(), "Assertion") {
				t.Errorf("gcc's program breaks no assertion: %v", err)
			}
			requireOpen(t, text, 0)
		})
	}
}

func TestWhatAddressSanitizerStopsStaysOpen(t *testing.T) {
	for name, text := range map[string]string{
		"after a block":                  `int *p; { int x = 0; p = &x; } return *p;`,
		"constant after a block":         `const int *p; { const int x = 0; p = &x; } return *p;`,
		"after a statement expression":   `int *p = ({ int x = 0; &x; }); return *p;`,
		"after a break":                  `int *p; for (;;) { int x[2]; p = x; break; } *p = 1;`,
		"after a compound literal":       `int *p; { p = (int[]){1, 2}; } return *p;`,
		"after a return":                 `void leak(int **p) { int x; *p = &x; } main: int *p; leak(&p); *p = 1;`,
		"parameter after a return":       `void leak(int **p, int x) { *p = &x; } main: int *p; leak(&p, 0); *p = 1;`,
		"after a deep return":            `int *g; void f(int n) { int x; if (n) f(n - 1); else g = &x; if (n == 1) *g = 1; } main: f(3000);`,
		"copied, then out of scope":      `int *q; { int x, *p = &x; memcpy(&q, &p, sizeof p); } *q = 1;`,
		"freed in a callee":              `void drop(int *p) { free(p); } main: int *p = malloc(4); drop(p); *p = 1;`,
		"freed in a summary":             `void drop(int *p) { for (int i = 0; i < 9000; i++); free(p); } main: for (int i = 0; i < 30; i++) drop(0); struct { int *p; } s = {malloc(4)}; drop(s.p); *s.p = 1;`,
		"freed in a recursion":           `void f(int *p, int n) { if (n) f(p, n - 1); else free(p); if (n == 1) *p = 1; } main: f(malloc(4), 3000);`,
		"freed, and the site used again": `int *old = 0; for (int i = 0; i < 2; i++) { int *p = malloc(4); if (old) *old = 1; free(old = p); }`,
		"freed as an integer":            `int *p = malloc(4); free((void *)((unsigned long)p ^ 0)); *p = 1;`,
		"freed among many":               `int *p[900]; for (int i = 0; i < 900; i++) p[i] = malloc(4); free(p[800]); *p[800] = 1;`,
		"freed twice":                    `int *p = malloc(4), *q = nondet_int() ? p : 0; free(q); free(p);`,
		"freed in the middle":            `char *p = malloc(4); free(p + (nondet_int() & 1));`,
		"freed within an argument":       `int drop(int *p) { free(p); return 0; } main: int *p = malloc(4); *p = drop(p);`,
		"held in a union":                `union u { int *p; char c; } f(void) { union u u = {malloc(4)}; free(u.p); return u; } main: union u u = f(); *u.p = 1;`,
		"moved":                          `int *p = malloc(4), *q = realloc(p, 8); *p = 1;`,
		"shrunk":                         `int *p = realloc(malloc(8), 4); p[1] = 1;`,
		"sizes of one site":              `char *p[900]; for (int i = 0; i < 900; i++) p[i] = malloc(i == 800 ? 1 : 2); p[800][1] = 0;`,
		"variable length":                `for (int n = 2; n > 0; n--) { char a[n]; a[1] = 0; }`,
		"wider than its object":          `char c[3]; *(int *)c = 0;`,
		"struct wider than its object":   `struct s { int a; char b; } *p = malloc(5), t = *p;`,
		"compound assignment":            `int a[2], *p = a + 2; *p += 1;`,
		"atomic":                         `int a[2], *p = a + 2; __atomic_fetch_add(p, 1, 0);`,
		"result of a builtin":            `int a[2], *p = a + 2; __builtin_add_overflow(1, 2, p);`,
		"row of a matrix":                `int m[2][2] = {0}, *row = m[2]; return *row;`,
		"member by subscript":            `struct { int a[2]; } s[2]; (*&s[2]).a[0] = 1;`,
		"no terminator":                  `char s[3]; strncpy(s, "abc", 3); return strlen(s);`,
		"terminator replaced":            `char s[4] = "abc"; s[nondet_int() & 3] = 'x'; puts(s);`,
		"terminator copied over":         `char s[4] = "abc"; memcpy(s, "abcd", 1 + (nondet_int() & 3)); puts(s);`,
		"concatenation":                  `char s[4] = "ab"; strcat(s, nondet_int() ? "cd" : "c");`,
		"printed number":                 `char s[3]; sprintf(s, "%d", 100 * nondet_int());`,
		"written literal":                `char *s = "ab"; *s = 0;`,
		"null member":                    `struct { int a, b; } s, *p = nondet_int() ? 0 : &s; int *q = &p->b; if (q) *q = 1;`,
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			if _, err := gcc.Run(t.Context(), gcc.Compile(t, whole(text)+library+sanitizerOptions, "-fsanitize=address")); err == nil || !strings.Contains(err.Error(), "AddressSanitizer") {
				t.Errorf("gcc's program is not stopped: %v", err)
			}
			requireOpen(t, text, lower.Memory)
			requireOpen(t, text, lower.Memory|lower.Bounds)
		})
	}
}

func TestWhatCLeavesOpenStaysOpen(t *testing.T) {
	for name, text := range map[string]string{
		"uninitialised":        `int x; if (nondet_int()) x = 0; assert(x == 0);`,
		"jump into a scope":    `for (int i = 0; i < 2; i++) { if (i) goto in; { int x = 5; in: assert(x == 5); } }`,
		"case in a scope":      `for (int i = 0; i < 2; i++) switch (i) { int x; case 0: x = 5; break; case 1: assert(x == 5); }`,
		"equal literals":       `char *p = "ab", *q = "ab"; assert(p == q);`,
		"overlapping literals": `char *p = "ab", *q = "b"; assert(p + 1 != q);`,
		"adjacent objects":     `int a, b; assert(&a + 1 != &b);`,
		"address used again":   `int *p = malloc(4); free(p); int *q = malloc(4); assert(!p || p != q);`,
		"address found equal":  `void *__VERIFIER_nondet_pointer(void); main: int x = 0, *p = __VERIFIER_nondet_pointer(); if (p == &x) { *p = 1; assert(x == 0); }`,
		"volatile":             `volatile int x = 0; assert(x == 0);`,
		"volatile member":      `struct s { int a; volatile int b; } s = {0, 0}, t = s; assert(t.b == 0);`,
		"padding":              `struct { char c; int n; } a, b = {0, 0}; memset(&a, 0, sizeof a); a = b; assert(((char *)&a)[1] == 0);`,
	} {
		t.Run(name, func(t *testing.T) { requireOpen(t, text, 0) })
	}
}

// AddressSanitizer misses this, since each iteration has the same address.
func TestAVariableEndsWithItsIteration(t *testing.T) {
	requireOpen(t, `int *p = 0; for (int i = 0; i < 2; i++) { int x = 0; if (p) *p = 1; p = &x; }`, lower.Memory)
}

func TestProves(t *testing.T) {
	for name, text := range map[string]string{
		"counter":          `int i = 0; while (i < 100000) i++; assert(i == 100000);`,
		"count down":       `int n = nondet_int(); if (n < 0 || n > 5000) return 0; while (n--) assert(n >= 0);`,
		"congruence":       `int i = 0; while (nondet_int() && i < 9000) i += 4; assert(i != 4001);`,
		"out-parameter":    `void set(int *p, int n) { *p = n; } main: int a, b; set(&a, 1); set(&b, 2); assert(a == 1 && b == 2);`,
		"ring buffer":      `struct ring { int at; char data[16]; }; void put(struct ring *r) { assert(r->at < 16); r->data[r->at] = 1; r->at = (r->at + 1) % 16; } main: struct ring r = {0}; while (nondet_int()) put(&r);`,
		"walking pointer":  `int a[5000]; for (int *p = a; p < a + 5000; p++) assert(p - a < 5000);`,
		"table":            `static const int t[] = {3, 1, 4, 1, 5}; unsigned i = nondet_int(); if (i < 5) assert(t[i] >= 1 && t[i] <= 5);`,
		"bytes":            `union { unsigned n; unsigned char b[4]; } u = {0x01020304}; assert(u.b[0] == 4);`,
		"private variable": `int x = 0, y, *p = &x; keep(&y); poke(); assert(*p == 0);`,
		"printed string":   `char s[] = "a"; printf("%s", s); poke(); assert(s[0] == 'a');`,
		"recursion":        `int depth(int n) { return n <= 0 ? 0 : depth(n - 1) & 7; } main: assert(depth(nondet_int()) < 8);`,
		"floats":           `double x = nondet_int() & 15; assert(x / 2 <= 7.5);`,
		"array of structs": `struct { char c; int *p; } s[5000]; main: int x = 1; for (int i = 0; i < 5000; i++) s[i].c = 3, s[i].p = &x; unsigned k = nondet_int(); if (k < 5000 && s[k].p) assert(*s[k].p == 1 && s[k].c >= 0);`,
		"tested element":   `int a[9], i = nondet_int() & 7; if (a[i] > 0) assert(a[i] > 0);`,
		"written element":  `int a[9], i = nondet_int() & 7; a[i] = 4; assert(a[i] == 4);`,
		"tested product":   `int x = nondet_int() & 255, y = nondet_int() & 255; if (x * y < 99) while (nondet_int()) assert(x * y < 99);`,
		"failure reported": `int get(int *n) { if (nondet_int()) return -1; *n = 5; return 0; } main: int n; if (get(&n) == 0) assert(n == 5);`,
		"predicate":        `int fits(int n) { return n >= 0 && n < 8; } int small(int n) { return n < 4; } main: int n = nondet_int(); if (fits(n) && small(n)) assert(n >= 0 && n < 4);`,
		"long initialiser": `static int t[40] = {1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, [30] = 5, 6, [2] = 7}; assert(t[2] == 7 && t[16] == 17 && t[20] == 0 && t[31] == 6);`,
		"initialised case": `int x = 5; switch (nondet_int()) { int y; case 1: y = x; assert(y == 5); }`,
	} {
		t.Run(name, func(t *testing.T) {
			p := lowered(t, text, lower.Memory)
			for _, effort := range efforts {
				if open := analysed(t, p, Options{Effort: effort}).Open; len(open) > 0 || len(p.Assertions) == 0 {
					t.Errorf("at effort %d, %d of %d assertions are open", effort, len(open), len(p.Assertions))
				}
			}
		})
	}
}

// The earlier accesses may fail too, so here it is the last that must stay open.
func TestEarlierAccessesDoNotVouchForAFaultyOne(t *testing.T) {
	for name, text := range map[string]string{
		"freed by a callee": `void drop(int *p) { free(p); }
			main: int *p = malloc(4 * (nondet_int() & 7)); p[1] = 0; drop(p); p[1] = 1;`,
		"tested, then freed": `int *slot[8]; main: for (int k = 1; k < 8; k++) slot[k] = malloc(4);
			int i = nondet_int() & 7; if (slot[i]) { int *p = slot[i]; free(p); *p = 1; }`,
		"tested, then freed by a callee": `int *slot[8]; void drop(int *p) { free(p); } main: for (int k = 1; k < 8; k++) slot[k] = malloc(4);
			int i = nondet_int() & 7; if (slot[i]) { int *p = slot[i]; drop(p); *p = 1; }`,
		"stored, freed, then tested": `int *slot[8]; main: int i = nondet_int() & 7; slot[i] = malloc(4); int *p = slot[i]; free(p); if (p) *p = 1;`,
		"stored, then out of scope":  `int *slot[8]; main: int *p, i = nondet_int() & 7; { int x = 1; slot[i] = &x; p = slot[i]; } return *p;`,
		"freed in a loop":            `int *p = malloc(4 * (nondet_int() & 7)); p[1] = 0; for (int i = 0; i < 2; i++) if (!i) free(p); else p[1] = 1;`,
		"out of scope":               `int *p; { int a[4]; p = a + (nondet_int() & 7); *p = 0; } *p = 1;`,
		"further on":                 `char *p = malloc(nondet_int() & 7); p[2] = 0; p[3] = 0;`,
		"further back":               `char *p = (char *)malloc(8) + (nondet_int() & 7) - 4; p[2] = 0; p[0] = 0;`,
		"wider":                      `char *p = malloc(nondet_int() & 7); *p = 0; *(int *)p = 0;`,
		"moved":                      `char *p = malloc(nondet_int() & 7); p[2] = 0; p++; p[2] = 0;`,
		"only read":                  `char a[2], *p = nondet_int() ? "a" : a; p += nondet_int() & 3; if (*p) *p = 0;`,
		"on one branch":              `char *p = malloc(nondet_int() & 7); if (nondet_int() & 1) p[5] = 0; else p[1] = 0; p[4] = 0;`,
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			if _, err := gcc.Run(t.Context(), gcc.Compile(t, whole(text)+library+sanitizerOptions, "-fsanitize=address")); err == nil || !strings.Contains(err.Error(), "AddressSanitizer") {
				t.Errorf("gcc's program is not stopped: %v", err)
			}
			p := lowered(t, text, lower.Memory)
			for _, effort := range efforts {
				if last := p.Assertions[len(p.Assertions)-1]; !analysed(t, p, Options{Effort: effort}).Open[last] {
					t.Errorf("%s is proved at effort %d", last.Text, effort)
				}
			}
		})
	}
}

// AddressSanitizer misses this too: both lives of x have one address.
func TestAnAccessDoesNotVouchForAnEarlierLife(t *testing.T) {
	p := lowered(t, `int *p, n = 0;
		{ int x[2]; p = x; again:; int i = nondet_int() & 3, *q = x; q[i] = 1; p[i] = 2; }
		if (n++ == 0) goto again;`, lower.Memory)
	stale := p.Assertions[slices.IndexFunc(p.Assertions, func(a *system.Assertion) bool { return strings.HasPrefix(a.Text, "p[i]") })]
	for _, effort := range efforts {
		if !analysed(t, p, Options{Effort: effort}).Open[stale] {
			t.Errorf("proved at effort %d", effort)
		}
	}
}

func TestAShiftDoesNotTakeARoundForEachElement(t *testing.T) {
	p := lowered(t, `struct { int n; short h; } s[512]; main: s[0].n = 1; while (nondet_int()) memmove((char *)s + 1, s, sizeof s - 8); assert(s[500].n == 0);`, 0)
	ctx, meter := work.Limit(t.Context(), 20_000)
	defer meter.Stop()
	if r, err := Analyze(ctx, p, Options{Effort: efforts[0]}); err != nil || len(r.Open) != 1 {
		t.Errorf("got %+v, %v", r, err)
	}
}

// The first access may fail, but no run gets to a later one that would.
func TestOnlyTheFirstOfLikeAccessesIsOpen(t *testing.T) {
	p := lowered(t, `int twice(int n) { return 2 * n; }
		main: int *p = malloc(nondet_int()), i = nondet_int() & 63; p[i + 3] = 1; p[i + 1] = twice(p[i + 3]); p[i] += 1;`, lower.Memory)
	if open := analysed(t, p, Options{Effort: efforts[0]}).Open; len(open) != 1 {
		t.Errorf("%d of %d accesses are open", len(open), len(p.Assertions))
	}
}

// A summary is not walked again for a call that differs only in what it does not use.
func TestSnapshotsCoverTheCallsThatASummaryAnswers(t *testing.T) {
	p := lowered(t, `int unused, used = 3; void spin(void) { for (int i = 0; i < 500 * used; i++); }
		main: spin(); spin(); spin(); spin(); spin(); spin(); spin(); unused = 7; spin();`, 0)
	r := analysed(t, p, Options{Effort: efforts[0], Inlined: func(*ir.Function) bool { return false }})
	for _, f := range p.Functions {
		if f.Name != "spin" {
			continue
		}
		for _, global := range p.Globals {
			v := global.Cells[0]
			got := r.Context(f).At(f.Blocks[0]).Var(v).Number
			if v.Name == "unused" && !got.covers(exactly(7)) || v.Name == "used" && !got.equal(exactly(3)) {
				t.Errorf("%s is %v", v.Name, got)
			}
		}
	}
}

// Trial passes may name an object of the heap otherwise than the recorded pass does.
func TestFactsAgreeOnTheNamesOfObjects(t *testing.T) {
	p := lowered(t, `int *make(void) { for (int i = 0; i < 9000; i++); return malloc(4); }
		main: int *p = 0; for (int n = 0; n < 99999; n++) p = make();`, 0)
	for _, effort := range efforts {
		r := analysed(t, p, Options{Effort: effort, Inlined: func(*ir.Function) bool { return false }})
		var made, held Fact
		for _, f := range p.Functions {
			for _, b := range f.Blocks {
				for _, instr := range b.Instrs {
					if site, ok := instr.(*ir.Allocate); ok {
						made, _ = r.Context(f).Value(b, site.Result)
					}
				}
				if f == p.Entry && b.Point != nil && b.Point.Loop != nil {
					held = r.Context(f).At(b).Var(b.Scope[slices.IndexFunc(b.Scope, func(v *ir.Var) bool { return v.Name == "p" })])
				}
			}
		}
		isMissing := func(t Target) bool { return !(&value{targets: held.Targets}).pointsTo(t.Object) }
		if len(made.Targets) == 0 || slices.ContainsFunc(made.Targets, isMissing) {
			t.Errorf("at effort %d, the %d objects that are made are not among the %d at the loop", effort, len(made.Targets), len(held.Targets))
		}
	}
}
