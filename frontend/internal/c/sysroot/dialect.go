package sysroot

import (
	"cmp"
	_ "embed"
	"fmt"
	"strings"

	"github.com/invar/invar/frontend/internal/c/gcc"
	"github.com/invar/invar/frontend/internal/c/preprocess"
	"github.com/invar/invar/internal/syntax/source"
)

var (
	//go:embed predefined.h
	predefined string
	//go:embed keywords.h
	keywords string
	//go:embed builtins.txt
	builtins string
	//go:embed attributes.txt
	attributes string
)

// versions gives __STDC_VERSION__ for what follows c, gnu or iso9899: in -std.
var versions = map[string]int{
	"89": 0, "90": 0, "1990": 0, "199409": 199409,
	"99": 199901, "9x": 199901, "1999": 199901, "199x": 199901,
	"11": 201112, "1x": 201112, "2011": 201112,
	"17": 201710, "18": 201710, "2017": 201710, "2018": 201710,
	"2x": 202000, "23": 202000,
}

// dialect returns the options for flags, but for the search path.
func dialect(flags gcc.Flags) (preprocess.Options, error) {
	year, extended := strings.CutPrefix(cmp.Or(flags.Standard, "gnu17"), "gnu")
	version, known := versions[strings.TrimPrefix(strings.TrimPrefix(year, "c"), "iso9899:")]
	if !known {
		return preprocess.Options{}, &source.Error{File: "-std=" + flags.Standard, Cause: "this is not a C standard: use one such as c99, c11 or gnu17"}
	}
	var prelude []string
	define := func(holds bool, definitions ...string) {
		for _, d := range definitions {
			if holds {
				prelude = append(prelude, "#define "+d+"\n")
			}
		}
	}
	gnuInline := flags.GNUInline || version < 199901
	define(!flags.ILP32, "__x86_64__ 1")
	define(version != 0, fmt.Sprintf("__STDC_VERSION__ %dL", version))
	define(!extended, "__STRICT_ANSI__ 1")
	define(extended, "linux 1", "unix 1")
	define(extended && flags.ILP32, "i386 1")
	define(version >= 201112 || extended && version >= 199901, "__STDC_UTF_16__ 1", "__STDC_UTF_32__ 1")
	define(gnuInline, "__GNUC_GNU_INLINE__ 1")
	define(!gnuInline, "__GNUC_STDC_INLINE__ 1")
	define(flags.UnsignedChar, "__CHAR_UNSIGNED__ 1")
	define(flags.Goal != gcc.Nothing, preprocess.Optimising+" 1")
	define(flags.Goal == gcc.Size, "__OPTIMIZE_SIZE__ 1")
	texts := []string{strings.Join(prelude, ""), predefined}
	if flags.Goal != gcc.Nothing && !flags.NoInline {
		texts = append(texts, "#undef __NO_INLINE__\n")
	}
	return preprocess.Options{
		Prelude:      texts,
		Keywords:     keywords,
		Flags:        flags,
		Strict:       !extended,
		HasBuiltin:   func(name string) string { return answer(builtins, name, flags.ILP32) },
		HasAttribute: func(name string) string { return answer(attributes, bareAttribute(name), flags.ILP32) },
	}, nil
}

// answer looks name up in a table whose rows hold a name and gcc's answers in
// LP64 and ILP32. Few programs ask, so the table is not indexed.
func answer(table, name string, ilp32 bool) string {
	_, rest, found := strings.Cut(table, "\n"+name+" ")
	if !found {
		return "0"
	}
	row, _, _ := strings.Cut(rest, "\n")
	wide, narrow, _ := strings.Cut(row, " ")
	if ilp32 {
		return narrow
	}
	return wide
}

func bareAttribute(name string) string {
	if len(name) > len("____") && strings.HasPrefix(name, "__") && strings.HasSuffix(name, "__") {
		return name[2 : len(name)-2]
	}
	return name
}
