// Package gcc holds what a compiler's command line says about the meaning of a file.
package gcc

// Flags are the options of one translation unit that change what it means. The
// zero value is gcc's default on x86-64 Linux.
type Flags struct {
	// QuoteDirs (-iquote), IncludeDirs (-I), SystemDirs (-isystem) and AfterDirs
	// (-idirafter) are searched for headers, in gcc's order.
	QuoteDirs, IncludeDirs, SystemDirs, AfterDirs []string
	// Macros are -D and -U, in the order given.
	Macros []Macro
	// Includes are the files of -include.
	Includes []string
	// Standard is the value of -std, such as c99 or gnu11. If empty, it is gnu17.
	Standard string
	// Goal is what -O optimises for. It shows in predefined macros, and in __builtin_constant_p.
	Goal Goal

	ILP32        bool // -m32
	UnsignedChar bool // -funsigned-char
	Wraps        bool // -fwrapv: signed arithmetic wraps around
	Common       bool // -fcommon: tentative definitions in several files are one variable
	GNUInline    bool // -fgnu89-inline
	NoInline     bool // -fno-inline
}

// A Goal is what the compiler optimises for.
type Goal uint8

// The goals.
const (
	Nothing Goal = iota // -O0
	Speed
	Size // -Os and -Oz
)

// A Macro is defined or removed before a file is read.
type Macro struct {
	Text     string // NAME, NAME=VALUE or NAME(PARAMETERS)=VALUE
	Undefine bool
}
