// Package randomc writes random C programs, for the tests that hold invar against gcc.
package randomc

import (
	"fmt"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
)

// A Program is a random C program that always terminates, in two versions with
// the same lines. What it computes does not depend on an order of evaluation that
// C leaves open. It may overflow, divide by zero or index out of bounds.
type Program struct {
	// Text is the program as a user would write it.
	Text string
	// Observed is Text with a prefix before each name of file scope, and with uses
	// of these macros, which its reader must define:
	//
	//	STATE(kind, "names", values...)  the variables at a "loop" head, a "label" or the "exit"
	//	KEEP(e)    e, which the compiler must really compute, or an overflow could go unseen
	//	EXACT(e)   e, a double that must be a multiple of 2^-20 below 2^20, so that nothing rounds
	//
	// It declares none of assert, assume, exit and its inputs: unknown, and
	// __VERIFIER_nondet_ulong. Nor does it include <stdarg.h>.
	Observed string
}

// Numeric returns the program of a seed. The prefix lets several be compiled as one.
func Numeric(seed uint64, prefix string) Program {
	g := &cGenerator{Rand: rand.New(rand.NewPCG(seed, 0))}
	g.program()
	return versions(g.text.String(), prefix)
}

// versions takes apart a text that has both: «this» is only in Observed, ‹this› only in
// Text, and § stands for the prefix.
func versions(text, prefix string) Program {
	observedOnly, plainOnly := regexp.MustCompile(`«[^»]*»`), regexp.MustCompile(`‹[^›]*›`)
	return Program{
		Text:     strings.NewReplacer("§", "", "‹", "", "›", "").Replace(observedOnly.ReplaceAllString(text, "")),
		Observed: strings.NewReplacer("§", prefix, "«", "", "»", "").Replace(plainOnly.ReplaceAllString(text, "")),
	}
}

const arrayLength = 3

var integerTypes = []string{
	"int", "int", "int", "unsigned", "unsigned char", "unsigned char", "signed char", "char", "short",
	"unsigned short", "long", "unsigned long", "long long", "unsigned long long", "_Bool", "§word",
}

// A cScope lists what the code in hand may use. No two variables of a program
// have the same name.
type cScope struct {
	integers []string // that may be assigned
	ints     []string // those of type int, which pointers may point to
	counters []string // that only the loop or recursion that they bound may change
	doubles  []string
	arrays   []string
	structs  []string
	pointers []string
}

func (s cScope) clone() cScope {
	return cScope{
		slices.Clone(s.integers), slices.Clone(s.ints), slices.Clone(s.counters), slices.Clone(s.doubles),
		slices.Clone(s.arrays), slices.Clone(s.structs), slices.Clone(s.pointers),
	}
}

// A cFunction takes a depth of recursion, a number and perhaps a pointer.
type cFunction struct {
	name    string
	pointer bool
	callees []string // expressions that lead to it, or to another of its type
}

type cGenerator struct {
	*rand.Rand
	text strings.Builder
	cScope
	functions []cFunction // that are complete, and so may be called
	variadic  string      // the name of the function that takes further arguments, if there is one
	names     int

	inMain, inLoop bool
	outermost      cScope   // of the function in hand
	idle           []string // counters that no enclosing loop uses
}

func (g *cGenerator) line(format string, args ...any) { fmt.Fprintf(&g.text, format+"\n", args...) }

func (g *cGenerator) pick(choices ...string) string { return choices[g.IntN(len(choices))] }

func (g *cGenerator) oneIn(n int) bool { return g.IntN(n) == 0 }

func (g *cGenerator) fresh(stem string) string {
	g.names++
	return fmt.Sprint(stem, g.names)
}

func (g *cGenerator) program() {
	g.line("‹#include <stdarg.h>›")
	g.line("‹#include <stdlib.h>›")
	g.line("‹unsigned long __VERIFIER_nondet_ulong(void);›")
	g.line("#define MAX(a, b) ((a) > (b) ? (a) : (b))")
	g.line("typedef %s §word;", g.pick("unsigned char", "short", "unsigned", "long"))
	g.line("enum { §LOW = -%d, §NEXT, §HIGH = %d };", g.IntN(4), 5+g.IntN(300))
	g.line("struct §pair { int a; %s b; };", g.pick(integerTypes...))
	for range g.IntN(2) {
		g.declare("§g", g.pick("", "static "), g.oneIn(2))
	}
	if g.oneIn(4) {
		g.variadicFunction()
	}
	for range g.IntN(3) {
		g.function()
	}
	g.main()
}

// declare adds a variable with a constant value, which is explicit or the zero of
// static storage.
func (g *cGenerator) declare(stem, storage string, explicit bool) {
	name := g.fresh(stem)
	declarator, value := name, g.constant()
	typ := g.pick(integerTypes...)
	switch g.IntN(9) {
	case 0:
		typ, value = "double", g.fraction()
		g.doubles = append(g.doubles, name)
	case 1:
		declarator, value = fmt.Sprintf("%s[%d]", name, arrayLength), "{"+value+", "+g.constant()+"}"
		g.arrays = append(g.arrays, name)
	case 2:
		typ, value = "struct §pair", g.pick("{"+value+", 1}", "{.b = "+value+"}")
		g.structs, g.ints = append(g.structs, name), append(g.ints, name+".a")
		g.integers = append(g.integers, name+".a", name+".b")
	default:
		if g.integers = append(g.integers, name); typ == "int" {
			g.ints = append(g.ints, name)
		}
	}
	if explicit {
		declarator += " = " + value
	}
	g.line("%s%s %s;", storage, typ, declarator)
}

// locals declares the variables of a function, at least one of them an int.
func (g *cGenerator) locals(others, counters int) {
	name := g.fresh("x")
	g.line("int %s = %s;", name, g.pick(g.small(), g.small(), "unknown()"))
	g.integers, g.ints = append(g.integers, name), append(g.ints, name)
	for range others {
		if g.oneIn(6) {
			g.declare("v", "static ", g.oneIn(2))
		} else {
			g.declare("v", "", true)
		}
	}
	if g.oneIn(4) {
		pointer := g.fresh("p")
		g.line("int *%s = &%s;", pointer, g.pick(g.ints...))
		g.pointers = append(g.pointers, pointer)
	}
	g.idle = nil
	for range counters {
		counter := g.fresh("i")
		g.line("int %s = 0;", counter)
		g.counters, g.idle = append(g.counters, counter), append(g.idle, counter)
	}
	g.outermost = g.clone()
}

func (g *cGenerator) function() {
	defer func(file cScope) { g.cScope = file }(g.clone())
	f := cFunction{name: g.fresh("§f"), pointer: g.oneIn(4)}
	depth, number := g.fresh("n"), g.fresh("a")
	parameters := fmt.Sprintf("int %s, %s %s", depth, g.pick(integerTypes...), number)
	g.counters, g.integers = append(g.counters, depth), append(g.integers, number)
	if f.pointer {
		pointer := g.fresh("p")
		parameters += ", int *" + pointer
		g.pointers = append(g.pointers, pointer)
	}
	result := g.pick(integerTypes...)
	f.callees = []string{f.name}
	g.line("%s %s(%s) {", result, f.name, parameters)
	g.locals(g.IntN(2), 1)
	g.statements(1+g.IntN(2), 1)
	if g.oneIn(3) {
		g.line("if (%s > 0) %s = %s;", depth, g.pick(g.integers...), g.call(f, depth+" - 1"))
		g.statements(g.IntN(2), 0)
	}
	g.line("return %s;", g.expression(1))
	g.line("}")
	if g.oneIn(3) {
		twin, table := g.fresh("§f"), g.fresh("§table")
		g.line("%s %s(%s) { return %s + %s; }", result, twin, parameters, depth, g.small())
		g.line("%s (*%s[])(%s) = {%s, &%s};", result, table, parameters, f.name, twin)
		f.callees = append(f.callees, "(*"+table+"[0])", table+"[1]", "(unknown() > 0 ? "+f.name+" : "+twin+")")
	}
	g.functions = append(g.functions, f)
}

// variadicFunction writes one that returns its first or second further argument.
func (g *cGenerator) variadicFunction() {
	g.variadic = g.fresh("§f")
	g.line("long long %s(int count, ...) {", g.variadic)
	g.line("va_list list; va_start(list, count);")
	g.line("long long x = va_arg(list, int);")
	g.line("if (count > 1) x = va_arg(list, long long);")
	g.line("va_end(list); return x;")
	g.line("}")
}

func (g *cGenerator) main() {
	g.inMain = true
	g.line("int §main(void) {")
	g.locals(1+g.IntN(3), 2)
	g.statements(g.IntN(3), 1)
	for _, f := range g.functions {
		g.line("%s = %s;", g.pick(g.integers...), g.call(f, fmt.Sprint(g.IntN(4))))
	}
	g.loop(2)
	g.statements(g.IntN(3), 1)
	g.line("if (unknown() > 0) assert(%s);", g.comparison(1))
	g.line("%s", g.leave())
	g.line("}")
}

// state returns the observation of the variables in a scope, as an expression.
// One element stands for an array: a different one each time.
func (s cScope) state(kind string) string {
	values := slices.Concat(s.integers, s.counters, s.doubles)
	names := strings.Join(values, " ")
	for _, a := range s.arrays {
		names += " " + a + "[]"
		values = append(values, fmt.Sprintf("%s[(unsigned)unknown() %% %d]", a, arrayLength))
	}
	return fmt.Sprintf("STATE(%q, %q, %s)", kind, strings.ReplaceAll(names, "§", ""), strings.Join(values, ", "))
}
