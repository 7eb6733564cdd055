package gcc

import (
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"testing"
)

func TestFlagsThatAreHonoured(t *testing.T) {
	for line, want := range map[string]Flags{
		"-O -Os":                                     {Goal: Size},
		"-O2 -O0 -Wall -o a.o -MT -m32 -lm a.c":      {},
		"-Ia -I b -iquote q -isystems -idirafter z":  {IncludeDirs: []string{"a", "b"}, QuoteDirs: []string{"q"}, SystemDirs: []string{"s"}, AfterDirs: []string{"z"}},
		"-UA -D A=1 -Wp,-MD,a.d,-DF(x)=x":            {Macros: []Macro{{"A", true}, {"A=1", false}, {"F(x)=x", false}}},
		"-include config.h -std=iso9899:1999":        {Includes: []string{"config.h"}, Standard: "c99"},
		"-std=gnu90":                                 {Standard: "gnu89", GNUInline: true},
		"-ansi -std=c18":                             {Standard: "c17"},
		"-fgnu89-inline -std=c11 -fcommon":           {Standard: "c11", GNUInline: true, Common: true},
		"-m32 -fwrapv -fno-signed-char":              {ILP32: true, Wraps: true, UnsignedChar: true},
		"-m32 -m64 -fwrapv -fno-wrapv -fsigned-char": {},
		"-target i686-pc-linux-gnu":                  {ILP32: true},
	} {
		var c Command
		if err := c.Add(strings.Fields(line), Dir{}); err != nil || !reflect.DeepEqual(c.Flags, want) {
			t.Errorf("%s gave %+v, %v", line, c.Flags, err)
		}
	}
}

func TestFlagsThatAreRefused(t *testing.T) {
	for _, line := range []string{
		"-fshort-enums", "-fpack-struct=2", "-fshort-wchar", "-fopenmp", "-Ofast", "-mx32", "-mfpmath=387", "-mavx2", "-fnew",
		"-x c++", "-std=c++17", "--target=aarch64-linux-gnu", "-target x86_64-w64-mingw32", "-Wl,--wrap=malloc", "-I-", "-U 1", "-D=", "-isystem", "-novel",
	} {
		if err := new(Command).Add(strings.Fields(line), Dir{}); err == nil || !strings.Contains(err.Error(), "flag "+line+" ") {
			t.Errorf("%s gave %v", line, err)
		}
	}
}

func TestCommandsAreSplitAsTheShellDoes(t *testing.T) {
	for _, line := range []string{`a  b	c`, `-DS=\"a\ b\"`, `"-DS=\"a\\n\""`, `'a\'b`, `"a\b"`, `a '' ""`, `a"b c"'d e'`, "a\\\nb", `'$x;' "\$y" \&`} {
		printed, err := exec.CommandContext(t.Context(), "sh", "-c", `printf '%s\n' `+line).Output()
		if err != nil {
			t.Fatal(err)
		}
		want := strings.Split(strings.TrimSuffix(string(printed), "\n"), "\n")
		if got, err := splitWords(line, shell); err != nil || !slices.Equal(got, want) {
			t.Errorf("%s gave %q, %v; want %q", line, got, err, want)
		}
	}
}

func TestFaultsInADatabase(t *testing.T) {
	dir := t.TempDir()
	if err := os.WriteFile(filepath.Join(dir, "loop"), []byte("@loop"), 0o600); err != nil {
		t.Fatal(err)
	}
	entry := func(command string) string { return `[{"file": "a.c", "command": ` + strconv.Quote(command) + `}]` }
	for text, want := range map[string]string{
		"[\n{]":                          ":2:2: invalid character",
		`{"a": 1}`:                       ":1:1: a compilation database is",
		`[ {"file": "a.c"}]`:             ":1:3: a compilation database is",
		entry("cc 'a.c"):                 "not closed",
		entry("cd src && cc a.c"):        "only a shell",
		entry("cc $CFLAGS a.c"):          "only a shell",
		entry("ccache -c a.c"):           "the compiler is missing",
		entry("g++ a.c"):                 "as C++",
		entry("arm-none-eabi-gcc-9 a.c"): "only x86",
		entry("cc @absent"):              "cannot read the response file",
		entry("cc @loop"):                "includes itself",
	} {
		if _, err := ParseDatabase(filepath.Join(dir, "db.json"), []byte(text), Flags{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s gave %v, want %q", text, err, want)
		}
	}
}
