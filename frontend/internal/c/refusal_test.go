package c

import (
	"errors"
	"strings"
	"testing"

	"github.com/invar/invar/internal/syntax/source"
)

func TestRefusals(t *testing.T) {
	const main = "int main() { int x;\n"
	for text, want := range map[string]string{
		"int f(void);":          " there is no function `main`",
		"int *":                 "1:6: unexpected end of file",
		"typedef enum":          "1:9: unexpected 'enum'",
		main + "x++;\n":         "2:5: unexpected end of file",
		"int main() {}\nstatic": "2:7: unexpected end of file",
		main + "x = ; }":        "2:5: unexpected ';'",

		"extern int w __attribute__((weak)); int main() { return !&w; }":          "1:12: the weak variable `w`, which no file defines, is not supported",
		`static int x; extern int y __asm__("x"); int main() { y = 1; }`:          "1:26: a second name for `x`",
		`static void f() {} void g() __asm__("f"); int main() { g(); }`:           "1:25: a second name for `f`",
		`int main() {} void *p __attribute__((section(".init_array.5"))) = main;`: `1:38: the section ".init_array.5", whose code runs without a call`,

		main + "pthread_create(0, 0, main, 0); }":                          "2:1: `pthread_create` is not supported: invar cannot follow threads",
		main + "_Atomic long double a; }":                                  "2:21: `_Atomic` on a struct, or on a type that is wider than a pointer, is not supported",
		main + "typedef int __attribute__((aligned(1))) t; _Atomic t a; }": "2:54: `_Atomic` on a type with a lowered alignment is not supported",
		main + "typedef _Atomic int __attribute__((aligned(1))) t; t a; }": "2:54: `_Atomic` on a type with a lowered alignment is not supported",
		main + "_Atomic int a __attribute__((mode(TI))); }":                "2:13: `_Atomic` on a struct, or on a type that is wider than a pointer",
		main + "x = _setjmp(0); }":                                         "2:5: `_setjmp` is not supported: invar cannot follow non-local jumps",
		main + "longjmp(0, 1); }":                                          "2:1: `longjmp` is not supported",
		main + "__builtin_frame_address(0); }":                             "2:1: `__builtin_frame_address` is not supported",
		main + "void *p = &&l; }":                                          "2:13: there is no label `l`",
		main + "x = __alignof__(main); }":                                  "2:5: a function as a value is not supported",
		main + "int f() { } }":                                             "2:5: the nested function `f` is not supported",
		main + "int c __attribute__((cleanup(f))); }":                      "2:5: the attribute `cleanup` is not supported",
		"__attribute__((constructor)) void f() {}":                         "1:35: the attribute `constructor` is not supported",
		main + "struct { int a[x]; } s; }":                                 "2:22: a member of variable length",
		main + "_Complex double z; }":                                      "2:17: the type `_Complex double` is not supported",
		main + "int v __attribute__((vector_size(16))); }":                 "2:5: the attribute `vector_size` is not supported",
		main + "int v __attribute__((aligned(3))); }":                      "2:30: an alignment must be a power of two",
		main + "x = _Generic(x, long: 1); }":                               "2:5: `_Generic` has no case for the type of `x`",
		main + `_Static_assert(sizeof x == 2, ""); }`:                      "2:1: the static assertion `sizeof x == 2` fails",
		main + "int a[2] = {[1 ... 2] = 1}; }":                             "2:13: `[1 ... 2]` names no element",
		main + "x = 09; }":                                                 "2:5: the constant `09` is not supported",
		main + "switch (x) { case x:; } }":                                 "2:19: a case other than arithmetic on integer constants",
		main + "switch (x) {case 1 ... 257:;} }":                           "2:13: a range of more than 256 cases is not supported",
		main + "x = __VERIFIER_nondet_int128(); }":                         "2:5: `__VERIFIER_nondet_int128` without a declaration is not supported",
		main + "x = y; }":                                                  "2:5: `y` is not declared",
		main + "int x; }":                                                  "2:5: `x` is already declared",
		main + "x = 1.5 % 2; }":                                            "2:9: `%` needs integers",
		main + "x = assert(1); }":                                          "2:5: `assert(1)` has no value",
		main + "assert(x, x); }":                                           "2:1: `assert` takes one argument",
		main + "break; }":                                                  "2:1: `break` is outside a loop",
		main + "x.a = 1; }":                                                "2:3: there is no member `a`",
		main + "struct s v; }":                                             "2:10: an object of the undefined type `struct s`",
		main + "f(); } void f(int n) {}":                                   "2:1: `f` needs more arguments",
		main + "static int s = f(); } int f() { }":                         "2:16: the initialiser of `s` is no constant",
		main + "struct { int a; } s = {0}; x = s + 1; }":                   "2:34: `+` needs numbers",
	} {
		_, err := Parse(t.Context(), unitOf(text), Options{})
		if _, ok := errors.AsType[*source.Error](err); !ok || !strings.HasPrefix(err.Error(), "test.c:"+want) {
			t.Errorf("%q:\n got %v\nwant test.c:%s", text, err, want)
		}
	}
}

func TestWhatIsNotUsedIsNotRefused(t *testing.T) {
	checkVerdicts(t, Options{}, []string{`typedef __int128 wide; typedef int word __attribute__((mode(word)));
		struct odd { wide w; _Complex double z; }; extern struct odd shared; int setjmp(int *);
		int main() { struct odd *p = 0;
		  assert(!p);
		}`})
}
