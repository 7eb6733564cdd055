package c

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/invar/invar/frontend/internal/c/gcc"
	"github.com/invar/invar/frontend/internal/c/lower"
	realgcc "github.com/invar/invar/internal/testkit/gcc"
	"github.com/invar/invar/system"
)

// unitsOf splits text into files at the lines "---", and names them a.c, b.c and so on.
func unitsOf(text string, flags gcc.Flags) []Unit {
	var units []Unit
	for i, file := range strings.Split(text, "\n---\n") {
		units = append(units, Unit{Name: fmt.Sprintf("%c.c", 'a'+i), Text: []byte("#include <assert.h>\n" + file + "\n"), Flags: flags})
	}
	return units
}

// checkLinked demands of a program that passes all its assertions but the last, of
// "0", that gcc's run and ours get there, and that the rules do too.
func checkLinked(t *testing.T, text string, flags gcc.Flags, gccFlags ...string) {
	t.Helper()
	units, dir := unitsOf(text, flags), t.TempDir()
	for _, u := range units {
		path := filepath.Join(dir, u.Name)
		if err := os.WriteFile(path, u.Text, 0o600); err != nil {
			t.Fatal(err)
		}
		gccFlags = append(gccFlags, path)
	}
	if _, err := realgcc.Run(t.Context(), realgcc.Compile(t, "", gccFlags...)); err == nil || !strings.Contains(err.Error(), "`0' failed") {
		t.Fatalf("gcc's run: %v", err)
	}
	sys, err := Parse(t.Context(), units, Options{})
	if err != nil {
		t.Fatal(err)
	}
	if err := sys.Validate(); err != nil {
		t.Fatal(err)
	}
	if found := explore(t.Context(), sys, 64); found == nil || found.Fails.Text != "0" {
		t.Errorf("our run: %+v", found)
	}
	last := sys.Assertions[slices.IndexFunc(sys.Assertions, func(a *system.Assertion) bool { return a.Text == "0" })]
	z3 := exec.CommandContext(t.Context(), "z3", "-in", "-T:60")
	z3.Stdin = strings.NewReader(derivability(sys, last))
	if out, _ := z3.CombinedOutput(); strings.TrimSpace(string(out)) != "sat" {
		t.Errorf("the rules do not reach the end: %s", out)
	}
}

func TestLinkedProgramsRunAsUnderGCC(t *testing.T) {
	for name, text := range map[string]string{
		"static names": `static int n = 1; static int get(void) { return n; } int other(void);
			int main(void) { assert(get() == 1 && other() == 2); assert(0); }
---
			static int n = 2; static int get(void) { return n; } int other(void) { return get(); }`,
		"shared variables": `struct p { int x; char y[2]; }; extern struct p g; extern int a[], *q; int t; int t; struct p f(struct p);
			int main(void) { g.x++; assert(f(g).x == 5 && a[2] == 3 && *q == 2 && t == 0); { extern long z; assert(z == 7); } assert(0); }
---
			struct p { int x; char y[2]; } g = {3}; int a[] = {1, 2, 3}, *q = &a[1]; long z = 7;
			struct p f(struct p v) { v.x++; return v; }`,
		"inline and weak": `inline int f(void) { return 1; } __attribute__((weak)) int g(void) { return 1; }
			static inline int h(void) { return 3; } int alias(void) __asm__("k");
			int main(void) { assert(f() == 2 && g() == 2 && h() == 3 && alias() == 4); assert(0); }
---
			int f(void) { return 2; } int g(void) { return 2; } int k(void) { return 4; }`,
		"aliases": `static int idle(void) { return 1; } int one(void) __attribute__((weak, alias("idle"))), two(void) __attribute__((weak, alias("idle")));
			static int own(void) __attribute__((alias("idle"))); int three(void), (*table[])(void) = {one, two};
			int main(void) { assert(one() == 1 && table[1]() == 2 && own() == 1 && three() == 2 && table[0]() == 1); assert(0); }
---
			int two(void) { return 2; } int three(void) __attribute__((alias("two")));`,
		"computed goto": `int run(const char *code) { static void *const op[] = {&&halt, &&inc, &&twice, &&back}; int x = 0, turns = 0; goto *op[*code++];
			inc: x++; goto *op[*code++]; twice: { int y = x; x += y; } goto *op[*code++];
			back: if (turns++ < 2) code -= 3; goto *op[*code++]; halt: return x; }
			int main(void) { static const int apart[] = {0, &&b - &&a}; int i = 0; assert(run("\1\2\3") == 14);
			a: goto *(&&a + apart[i++]); b: assert(i == 2); assert(0); }`,
		"atomic types": `#include <stdatomic.h>
			atomic_int n = 3; struct { char c; _Atomic(int *) p; atomic_flag f; int *_Atomic q; } s; int k;
			int main(void) { int old = 4; n++; s.p = s.q = &k; *s.p = 2; assert(atomic_compare_exchange_strong(&n, &old, 9) && atomic_fetch_add(&n, k) == 9 && n == 11);
			assert(!atomic_flag_test_and_set(&s.f) && atomic_flag_test_and_set(&s.f) && sizeof s == 4 * sizeof(void *));
			assert(_Generic(&n, int *: 0, atomic_int *: 1) && _Generic(n, int: 1, default: 0)); assert(0); }`,
		"weak variables": `int x __attribute__((weak)) = 1, y __attribute__((weak)) = 1; extern int z __attribute__((weak));
			int main(void) { assert(x == 2 && y == 1 && z == 3); assert(0); }
---
			int x = 2; __attribute__((weak)) int y = 2, z = 3;`,
		"old style": `int f(); double half(double);
			int main(void) { assert(f(257, 2) == 3 && g(1) == 2 && half(3) == 1.5); assert(0); }
---
			f(c, n) char c; { return c + n; } g(n) { return n + 1; } double half(x) float x; { return x / 2; }`,
		"function pointers": `#include <stdlib.h>
			typedef int op(int); extern op inc; static int neg(int x) { return -x; } op *const table[] = {inc, &neg, abs};
			struct s { void (*set)(int *); } v; static void set(void *p) { *(int *)p = 9; } op *pick(int i) { return table[i]; }
			int main(void) { int x = 0; v.set = (void (*)(int *))set; v.set(&x);
			  assert(table[0](x) == 10 && (*pick(1))(2) == -2 && (**table[2])(-4) == 4 && pick(0) == inc && pick(1) != inc && v.set);
			  assert(0); }
---
			int inc(int x) { return x + 1; }`,
		"variadic functions": `#include <stdarg.h>
			struct p { char c; long n[3]; };
			static double next(va_list list) { return va_arg(list, double); }
			double sum(int n, ...) { va_list a, b; double s = 0; va_start(a, n);
			  for (; n > 0; n--) s += va_arg(a, int);
			  s += va_arg(a, struct p).c; va_copy(b, a); s += next(b) + va_arg(a, double); va_end(a); va_end(b); return s; }
			int main(void) { struct p v = {4, {0}}; assert(sum(2, (char)1, 2, v, 0.5f) == 8); assert(0); }`,
		"sorting": `#include <stdlib.h>
			int calls; static int down(const void *p, const void *q) { calls++; return *(const int *)q - *(const int *)p; }
			int main(void) { int a[] = {2, 5, 1, 4}, key = 2, none = 3; qsort(a, 4, sizeof *a, down);
			  assert(calls > 0 && a[0] == 5 && a[3] == 1);
			  assert(bsearch(&key, a, 4, sizeof *a, down) == a + 2 && !bsearch(&none, a, 4, sizeof *a, down)); assert(0); }`,
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			checkLinked(t, text, gcc.Flags{})
			checkLinked(t, text, gcc.Flags{ILP32: true}, "-m32")
		})
	}
	checkLinked(t, "int n; void f(void); int main(void) { f(); assert(n == 4); assert(0); }\n---\nint n = 3; void f(void) { n++; }", gcc.Flags{Common: true}, "-fcommon")
}

func TestNoClaimIsLostUnderASecondName(t *testing.T) {
	const idle = "void idle(int x) {}\n"
	for text, opts := range map[string]Options{
		`void reach_error(int) __attribute__((alias("idle"))); int main(void) { reach_error(0); }`:                                  {},
		`void __VERIFIER_assert(int) __attribute__((weak, alias("idle"))), (*p)(int) = __VERIFIER_assert; int main(void) { p(0); }`: {},
		`void reach_error(int) __asm__("idle"); int main(void) { reach_error(0); }`:                                                 {},
		`/*@ requires x > 0; */ void f(int x) __attribute__((alias("idle"))); int main(void) { f(0); }`:                             {Checks: lower.Contracts},
		`/*@ requires x > 0; */ void f(int x) __attribute__((alias("idle")));`:                                                      {Entry: "f"},
	} {
		if _, err := Parse(t.Context(), unitsOf(idle+text, gcc.Flags{}), opts); err == nil || !strings.Contains(err.Error(), "as a second name for `idle`") {
			t.Errorf("%s: %v", text, err)
		}
	}
}

func TestAnAliasCanBeMain(t *testing.T) {
	const text = `int run(int argc, char **argv) { assert(argc >= 0); return 0; } int main(int, char **) __attribute__((alias("run")));`
	sys, err := Parse(t.Context(), unitsOf(text, gcc.Flags{}), Options{})
	if err != nil {
		t.Fatal(err)
	}
	if found := explore(t.Context(), sys, 64); found != nil {
		t.Errorf("our run: %+v", found)
	}
}

func TestTheOptimiserMayFindAVariableConstant(t *testing.T) {
	const text = `static inline int known(int x) { static int early = __builtin_constant_p(x);
		return !early && __builtin_choose_expr(__builtin_constant_p(x), 0, 1) && __builtin_constant_p(x); }
		int main(void) { assert(!known(3)); }`
	if _, err := realgcc.Run(t.Context(), realgcc.Compile(t, "#include <assert.h>\n"+text, "-O2")); err == nil {
		t.Fatal("gcc's run passes")
	}
	for goal, want := range map[gcc.Goal]string{gcc.Nothing: "unsat", gcc.Speed: "sat"} {
		sys, err := Parse(t.Context(), unitsOf(text, gcc.Flags{Goal: goal}), Options{})
		if err != nil {
			t.Fatal(err)
		}
		z3 := exec.CommandContext(t.Context(), "z3", "-in", "-T:60")
		z3.Stdin = strings.NewReader(derivability(sys, sys.Assertions[0]))
		if out, _ := z3.CombinedOutput(); strings.TrimSpace(string(out)) != want {
			t.Errorf("goal %d: the failure is %s, want %s", goal, out, want)
		}
	}
}

func TestLinkErrors(t *testing.T) {
	for text, want := range map[string]string{
		"int n; int main(void) { }\n---\nint n;":                                           "b.c:2:5: `n` is defined twice, here and at a.c:2",
		"int main(void) { }\n---\nint main(void) { }":                                      "b.c:2:5: `main` is defined twice",
		"extern long n; int main(void) { return n; }\n---\nint n;":                         "a.c:2:13: the type of `n` conflicts with the one at b.c:2",
		"extern int *a; int main(void) { return *a; }\n---\nint a[2];":                     "the type of `a` conflicts",
		"extern int a[3]; int main(void) { return *a; }\n---\nint a[2];":                   "the type of `a` conflicts",
		"int f(long); int main(void) { return f(1); }\n---\nint f(int n) { return n; }":    "the type of `f` conflicts",
		"int f(void); int main(void) { return f(); }\n---\nint f;":                         "the type of `f` conflicts",
		"int main(void) { return f(); }\n---\ndouble f(void) { return 1; }":                "`f` is not declared here",
		"int leaf(void) { return 0; } int root(void) { return leaf(); }\n---\nint unused;": "with --entry, such as root, leaf",
	} {
		if _, err := Parse(t.Context(), unitsOf(text, gcc.Flags{}), Options{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s\ngot %v, want %s", text, err, want)
		}
	}
}

func TestAssemblyAndHandlers(t *testing.T) {
	checkVerdicts(t, Options{}, []string{`int g, a[2];
		int main(void) { int x = 1, y = 2;
		  __asm__ volatile("" ::: "memory");
		  __asm__("inc %0" : "+r"(x), [e] "=m"(a[1]) : "r"(y) : "cc");
		  assert(y == 2 && g == 0);
		  if (unknown()) assert(x == 1); // fails
		  if (unknown()) assert(a[1] == 0); // fails
		  __asm__("nop" ::: "memory");
		  assert(g == 0); // fails
		}`})
	sys := parse(t, "#include <signal.h>\n#include <stdlib.h>\nvoid h(int s) { } void e(void) { } int main(void) { signal(2, h); atexit(e); }", Options{})
	for _, want := range []string{"no signal handler runs", "the handlers given to atexit break no assertion"} {
		if !slices.Contains(sys.Assumptions, want) {
			t.Errorf("%q lacks %q", sys.Assumptions, want)
		}
	}
}

func TestCodeAndDataThatOnlyTheMachineReaches(t *testing.T) {
	checkVerdicts(t, Options{}, []string{
		`static int named, other;
		int main(void) { int given = 0, copied = 0, a[2] = {0};
		  __asm__("movl $1, %0" : "=m"(a));
		  if (unknown()) assert(a[0] == 0); // fails
		  __asm__("nop\n\tmovl $1, named(%%rip); movl $1, %0" :: "m"(given), "r"(copied) : "memory");
		  assert(other == 0 && copied == 0);
		  if (unknown()) assert(given == 0); // fails
		  assert(named == 0); // fails
		}`,
		`void *find(void);
		int main(void) { int (*p)(void) = find(); p();
		  assert(0); // fails
		}
		void *find(void) { extern int getpid(void); return getpid; }`,
		`int main(void) { (*(void (**)(void))0x1000)();
		  assert(0); // fails
		}`,
		`static int x __attribute__((section("set"))) = 1, y = 1; extern int __start_set[];
		int main(void) { int *p = __start_set; p[unknown()] = 2;
		  assert(y == 1);
		  assert(x == 1); // fails
		}`,
	})
}

func TestReplacedLibraryFunctionsAreListed(t *testing.T) {
	for symbol, text := range map[string]string{
		"puts":   `int puts(const char *s) { return 0; } int main(void) { __builtin_puts(""); }`,
		"malloc": `void *malloc(unsigned long n) { return 0; } int main(void) { strdup(""); }`,
	} {
		want := "the C library and gcc's builtins do not call the program's own `" + symbol + "`"
		if got := parse(t, text, Options{}).Assumptions; !slices.Contains(got, want) {
			t.Errorf("%q lacks %q", got, want)
		}
	}
}

func TestAssertUnderAnotherGuiseIsListed(t *testing.T) {
	const check = "void abort(void); void check(int c) { if (!c) abort(); }\n"
	for _, text := range []string{
		"#define assert check",
		"#define CHECK(c) if (!(c)) abort()\n#define assert CHECK",
		"#define assert __VERIFIER_assert",
		"void (*assert)(int) = check;",
	} {
		if got := parse(t, check+text+"\nint main(void) { assert(unknown()); }", Options{}).Assertions; len(got) != 1 {
			t.Errorf("%s: got %d assertions, want 1", text, len(got))
		}
	}
}

func TestNDEBUGIsListed(t *testing.T) {
	sys := parse(t, "#define NDEBUG\n#include <assert.h>\nint main(void) { assert(0); }", Options{})
	equalLines(t, sys.Assumptions, []string{"`assert` is turned off, so its conditions are not checked"})
}
