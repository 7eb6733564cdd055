package randomc

import (
	"math/rand/v2"
	"regexp"
	"strconv"
	"strings"
)

// A Fault is a small C program with one memory fault, and its mended twin. Their
// input is __VERIFIER_nondet_int. Faulty has its fault if each input is Input.
type Fault struct {
	Kind, Storage  string
	Faulty, Mended string
	Input          int
}

// Faults returns n programs, in which the kinds of fault and of storage take turns.
// The seed chooses the sizes, the types, and the ways from an index to its access.
func Faults(seed uint64, n int) []Fault {
	random := rand.New(rand.NewPCG(seed, 2))
	var faults []Fault
	for round := 0; len(faults) < n; round++ {
		for i, p := range patterns[:min(len(patterns), n-len(faults))] {
			fit := storages[p.from:]
			faults = append(faults, p.instance(random, fit[(round+i)%len(fit)]))
		}
	}
	return faults
}

// A pattern is the text of both twins: «this» is only in the faulty one, and ‹this› only
// in the mended one. They have an array buf of $N elements of type T, which are all 0,
// and $USE(i) reads or writes one.
type pattern struct {
	kind        string
	from        int  // the first of storages that suits it
	chars       bool // T is char
	outer, body string
}

// A storage says where buf lives. The body of a pattern that needs the heap frees it.
type storage struct{ name, outer, before, after string }

var storages = []storage{
	{"static", "static T buf[$N];", "", ""},
	{"stack", "", "T buf[$N] = {0};", ""},
	{"heap", "", "T *buf = calloc($N, sizeof(T));\nif (!buf) return 0;", "free(buf);"},
}

const onHeap = 2

// An access is one meaning of $USE, with $1 for the index.
type access struct{ outer, use string }

var accesses = []access{
	{"", "buf[$1] = 1"},
	{"", "sink = buf[$1]"},
	{"", "*(buf + ($1)) = 2"},
	{"static void put(T *to, int at) { to[at] = 3; }", "put(buf, $1)"},
	{"static T get(const T *from) { return *from; }", "sink = get(buf + ($1))"},
}

var use = regexp.MustCompile(`\$USE\((.*)\);`)

func (p pattern) instance(random *rand.Rand, s storage) Fault {
	n := []int{4, 5, 8, 10, 16, 33, 100, 256}[random.IntN(8)]
	element := []string{"char", "short", "int", "int", "long"}[random.IntN(5)]
	if p.chars {
		element, n = "char", min(n, 33)
	}
	a := accesses[random.IntN(len(accesses))]
	if !use.MatchString(p.body) {
		a.outer = ""
	}
	if p.from == onHeap {
		s.after = ""
	}
	text := strings.Join([]string{
		"#include <stdio.h>\n#include <stdlib.h>\n#include <string.h>\nint __VERIFIER_nondet_int(void);",
		"typedef " + element + " T;\nstatic volatile long sink;", s.outer, a.outer, p.outer,
		"int main(void) {", s.before, use.ReplaceAllString(p.body, a.use+";"), s.after, "return 0;\n}\n",
	}, "\n")
	twins := versions(strings.NewReplacer(
		"$N", strconv.Itoa(n), "$INPUT", "__VERIFIER_nondet_int()", "$TEXT", strings.Repeat("x", n-1),
	).Replace(text), "")
	return Fault{Kind: p.kind, Storage: s.name, Faulty: twins.Observed, Mended: twins.Text, Input: n}
}
