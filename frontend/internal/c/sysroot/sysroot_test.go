package sysroot

import (
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/invar/invar/frontend/internal/c/gcc"
	"github.com/invar/invar/frontend/internal/c/preprocess"
	realgcc "github.com/invar/invar/internal/testkit/gcc"
)

var models = map[string]gcc.Flags{"-m64": {}, "-m32": {ILP32: true}}

// probes returns what stands between the marks `probe` in the output of either
// preprocessor, without blanks.
func probes(output string) []string {
	return strings.Split(strings.Join(strings.Fields(strings.ReplaceAll(output, "__extension__", "")), ""), "probe")[1:]
}

func expand(t *testing.T, m machine, program string, flags gcc.Flags) string {
	t.Helper()
	text, err := readOn(m, flags, func(opts preprocess.Options) (string, error) {
		var text strings.Builder
		p, err := preprocess.New(t.Context(), "a.c", []byte(program), opts)
		for err == nil {
			var token preprocess.Token
			if token, err = p.Next(); token.Kind == preprocess.End {
				break
			}
			text.WriteString(token.Text + " ")
		}
		return text.String(), err
	})
	if err != nil {
		t.Fatal(err)
	}
	return text
}

// agree compares the probes of a program with gcc's.
func agree(t *testing.T, m machine, program string, flags gcc.Flags, args ...string) {
	t.Helper()
	want := probes(realgcc.Output(t, program, append(args, "-E", "-P", "-w")...))
	if len(want) == 0 {
		t.Fatal("the program has no probes")
	}
	got := probes(expand(t, m, program, flags))
	if compare(t, fmt.Sprint(args), got, want); !t.Failed() && !slices.Equal(got, want) {
		t.Errorf("%v: got %v, want %v", args, got, want)
	}
}

func compare(t *testing.T, what string, got, want []string) {
	t.Helper()
	count := map[string]int{}
	for _, line := range got {
		count[line] |= 1
	}
	for _, line := range want {
		count[line] |= 2
	}
	for _, line := range slices.Sorted(maps.Keys(count)) {
		if count[line] != 3 {
			t.Errorf("%s: only %s has %s", what, []string{1: "invar", 2: "gcc"}[count[line]], line)
		}
	}
}

func matches(pattern, text string) (found []string) {
	for _, m := range regexp.MustCompile("(?m)"+pattern).FindAllStringSubmatch(text, -1) {
		found = append(found, m[1])
	}
	slices.Sort(found)
	return slices.Compact(found)
}

// showing returns a probe for each of the macros that is defined.
func showing(names []string) string {
	var program strings.Builder
	for _, name := range names {
		fmt.Fprintf(&program, "#ifdef %[1]s\nprobe \"%[1]s\" %[1]s\n#endif\n", name)
	}
	return program.String()
}

func TestPredefinedMacros(t *testing.T) {
	variants := maps.Clone(models)
	variants["-funsigned-char"], variants["-fgnu89-inline"] = gcc.Flags{UnsignedChar: true}, gcc.Flags{GNUInline: true}
	variants["-m32 -std=c99"] = gcc.Flags{ILP32: true, Standard: "c99"}
	variants["-O2"], variants["-Os"] = gcc.Flags{Goal: gcc.Speed}, gcc.Flags{Goal: gcc.Size}
	variants["-O2 -fno-inline"] = gcc.Flags{Goal: gcc.Speed, NoInline: true}
	for _, std := range strings.Fields("c89 gnu90 iso9899:199409 c99 gnu99 c11 gnu11 c18 gnu2x") {
		variants["-std="+std] = gcc.Flags{Standard: std}
	}
	definitions := predefined + keywords
	for args := range variants {
		definitions += realgcc.Output(t, "\n", append(strings.Fields(args), "-E", "-dM")...)
	}
	for args, flags := range variants {
		agree(t, machine{}, showing(matches(`^#define (\w+)`, definitions))+"probe a??(1??)\n", flags, strings.Fields(args)...)
	}
}

func TestOperators(t *testing.T) {
	var program string
	for _, name := range strings.Fields(`__builtin_expect __builtin_add_overflow __builtin_offsetof __builtin_va_arg __builtin_va_start
		__builtin_types_compatible_p __builtin_choose_expr __builtin_assume __builtin_ia32_addps __sync_fetch_and_add __atomic_load_n
		abs log1p packed __packed__ aligned fallthrough nodiscard noreturn unused used cold const pure no_such_name`) {
		program += fmt.Sprintf("probe %[1]s __has_builtin(%[1]s) __has_attribute(%[1]s)\n", name)
	}
	for _, header := range strings.Fields(`<stdio.h> "stddef.h" <termios.h> <linux/types.h> <emmintrin.h> <no/such.h>`) {
		program += "#if defined __has_include && __has_include(" + header + ")\nprobe " + header + "\n#endif\n"
	}
	for model, flags := range models {
		agree(t, thisMachine(), program, flags, model)
	}
}

func shipped(t *testing.T) (headers []string) {
	t.Helper()
	for _, pattern := range []string{"*/*.h", "library/sys/*.h"} {
		paths, err := fs.Glob(embedded, pattern)
		if err != nil {
			t.Fatal(err)
		}
		for _, path := range paths {
			_, name, _ := strings.Cut(path, "/")
			headers = append(headers, name)
		}
	}
	slices.Sort(headers)
	return slices.Compact(headers)
}

// ourHeaders makes gcc read them in place of its own.
var ourHeaders = []string{"-nostdinc", "-isystem", "compiler", "-isystem", "library"}

// describe returns what gcc knows of the public names after program: their
// prototypes, and from its dump for Go the layouts of types and the values of
// constants. A macro that hides a function counts as that function.
func describe(t *testing.T, program string, args ...string) []string {
	t.Helper()
	dir := t.TempDir()
	macros := realgcc.Output(t, program, append(args, "-E", "-dM")...)
	realgcc.Output(t, program, append(args, "-S", "-o", dir+"/out", "-fdump-go-spec="+dir+"/go", "-aux-info", dir+"/aux")...)
	read := func(name string) string {
		data, err := os.ReadFile(filepath.Join(dir, name))
		if err != nil {
			t.Fatal(err)
		}
		return string(data)
	}
	facts := slices.Concat(
		matches(`^(?:// )?((?:type|var) _[A-Za-z].*)`, read("go")),
		matches(`^const (_[A-Za-z]\w* = -?\d+)$`, read("go")),
		matches(`\*/ extern ([^(]*[ *]_?[A-Za-z]\w* \(.*)`, read("aux")),
		matches(`\*/ extern [^(]*[ *]([A-Za-z]\w*) \(`, read("aux")),
		matches(`^#define ([A-Za-z]\w*)`, macros))
	// We give max_align_t no member of type __float128. TestMaxAlign covers it.
	return slices.DeleteFunc(facts, regexp.MustCompile(`^(type _max_align_t|_sizeof__)`).MatchString)
}

func TestHeadersDeclareWhatGlibcDoes(t *testing.T) {
	for _, header := range shipped(t) {
		for model := range models {
			program := "#include <" + header + ">\n"
			compare(t, header+" "+model, describe(t, program, append([]string{model}, ourHeaders...)...), describe(t, program, model))
		}
	}
}

func includeAll(headers []string) string {
	return "#include <" + strings.Join(headers, ">\n#include <") + ">\n"
}

func TestMacrosExpandAsInGlibc(t *testing.T) {
	all := includeAll(shipped(t))
	for model, flags := range models {
		names := matches(`^#define (_?[A-Za-z]\w*) \S`, realgcc.Output(t, all, model, "-E", "-dM"))
		agree(t, machine{}, all+showing(slices.DeleteFunc(names, regexp.MustCompile(`^_.*_H$`).MatchString)), flags, model)
	}
}

func TestMaxAlign(t *testing.T) {
	const program = "#include <stddef.h>\nint layout[] = {sizeof(max_align_t), _Alignof(max_align_t)};\n"
	for model := range models {
		if got, want := realgcc.Output(t, program, append([]string{model, "-S", "-o-"}, ourHeaders...)...), realgcc.Output(t, program, model, "-S", "-o-"); got != want {
			t.Errorf("%s: got\n%s\nwant\n%s", model, got, want)
		}
	}
}

func TestHeadersCombineInAnyOrder(t *testing.T) {
	headers := shipped(t)
	const generic = `_Static_assert(sizeof sqrt(1.0f) == 4 && sizeof pow(1.0f, 2) == 8 && sizeof exp(I) == 8 && sizeof fabs(I) == 4, "");`
	for model, flags := range models {
		slices.Reverse(headers)
		text := expand(t, machine{}, includeAll(headers)+generic, flags)
		realgcc.Output(t, strings.ReplaceAll(text, "__builtin_va_list", "own_va_list"), model, "-fsyntax-only", "-w")
	}
}

func TestMachineLibraryTakesOver(t *testing.T) {
	const shown = "probe O_DIRECT O_LARGEFILE M_PI ICANON CHAR_MAX PATH_MAX _POSIX_C_SOURCE _MM_ROUND_UP\n"
	const common = "#include <fcntl.h>\n#include <math.h>\n#include <limits.h>\n"
	for model, flags := range models {
		for _, program := range []string{common + "#include <termios.h>\n", "#define _GNU_SOURCE\n" + common, common + "#include <emmintrin.h>\n"} {
			agree(t, thisMachine(), program+shown, flags, model)
		}
	}
	agree(t, thisMachine(), common+shown, gcc.Flags{Standard: "c99", UnsignedChar: true}, "-std=c99", "-funsigned-char")
	if text := expand(t, machine{}, "#define _GNU_SOURCE\n#include <stdio.h>\n", gcc.Flags{}); !strings.Contains(text, "printf") {
		t.Error("a feature macro breaks <stdio.h> on a machine without headers")
	}
}

func TestSearchOrderAndCommandLine(t *testing.T) {
	tree := fstest.MapFS{
		"first.h":   {Data: []byte("probe first A B\n")},
		"i/guard.h": {Data: []byte("#ifndef G\n#define G\nprobe guarded\n#endif\n")},
		"i/else.h":  {Data: []byte("#if !defined(E)\n#define E\n#else\nprobe again\n#endif\n")},
		"i/tail.h":  {Data: []byte("#ifndef T\n#define T\n#endif\nprobe tail\n")},
		"after/x.h": {Data: []byte("probe after\n")},
	}
	for _, dir := range []string{"q", "i", "s"} {
		tree[dir+"/x.h"] = &fstest.MapFile{Data: []byte("probe " + dir + "\n#if __has_include_next(<x.h>)\n#include_next <x.h>\n#endif\n")}
	}
	t.Chdir(t.TempDir())
	if err := os.CopyFS(".", tree); err != nil {
		t.Fatal(err)
	}
	flags := gcc.Flags{
		QuoteDirs: []string{"q"}, IncludeDirs: []string{"s", "i", "./i"}, SystemDirs: []string{"s"}, AfterDirs: []string{"after"},
		Macros: []gcc.Macro{{Text: "A"}, {Text: "A", Undefine: true}, {Text: "B", Undefine: true}, {Text: "B=2"}}, Includes: []string{"first.h"},
	}
	twice := strings.Repeat("#include <guard.h>\n#include <else.h>\n#include <tail.h>\n", 2)
	agree(t, thisMachine(), "#include \"x.h\"\n#include <x.h>\n"+twice+"#undef G\n#include <guard.h>\n", flags,
		strings.Fields("-iquote q -Is -Ii -I./i -isystem s -idirafter after -DA -UA -UB -DB=2 -include first.h")...)
}
