package lower

import "github.com/invar/invar/frontend/internal/c/ir"

// The catalogue holds all that is known of the functions of C's library and of
// gcc, a line for each family. It leaves out those that end the run, that call
// back into the program, or that are lowered to instructions of their own.
//
// A signature is a result and parameters. Each is a type of number, or one of:
//
//	real     double; with the suffix f or l on the name, float or long double
//	number   a number of any type
//	pointer  a pointer that is returned, or through which nothing is written
//	string   the same, to characters that end in a zero
//	heap     the same, to what the function may free
//	out      a pointer through which the function may write
//	stream   a FILE *; in brackets, stdin, stdout or stderr, which is no argument
//	buffer   a pointer through which later calls on a stream may write
//	format   printf's, which writes through the arguments after it only for %n
//	list     a va_list with those arguments
//	...      any further arguments; as out..., all of them written through
//
// Brackets give the bytes that a pointer must have, by the number of an argument,
// from 0: out[2], or pointer[1*2]. A string[2] may end there without a zero. From
// these words come the assertions of the memory check. A call with a pointer that
// they do not cover leaves an assumption.
//
// Any of the functions may also set errno. The program reaches that only through
// the result of __errno_location, so no line needs to say it.
var catalogue = []family{
	// <math.h>
	{"real(real)", builtin, `acos asin atan cos sin tan acosh asinh atanh cosh sinh tanh exp exp2 exp10 expm1
		log log10 log1p log2 logb cbrt fabs sqrt erf erfc tgamma ceil floor nearbyint rint round trunc`},
	{"real(real, real)", builtin, "atan2 hypot pow fmod remainder copysign nextafter fdim fmax fmin"},
	{"real(real, real, real)", builtin, "fma"},
	{"real(real, int)", builtin, "ldexp scalbn"},
	{"real(real, long)", builtin, "scalbln"},
	{"real(real, long double)", builtin, "nexttoward"},
	{"real(real, out)", builtin, "frexp modf"},
	{"real(real, real, out)", builtin, "remquo"},
	{"real(real)", builtin | opaque, "lgamma"}, // it sets signgam
	{"real(string)", builtin | constant, "nan"},
	{"void(real, out, out)", builtin, "sincos"},
	{"int(real)", builtin, "ilogb"},
	{"long(real)", builtin, "lrint lround"},
	{"long long(real)", builtin, "llrint llround"},
	{"int(real)", 0, "__fpclassify __isnan __isinf __finite __signbit __issignaling"},
	{"int(number)", builtin, "isinf signbit signbitf signbitl"},
	{"int(number)", builtin | boolean, "isnan"},
	{"int(number)", boolean, "isfinite isnormal"},

	// <ctype.h>
	{"int(int)", builtin, `isalnum isalpha isascii isblank iscntrl isdigit isgraph islower isprint ispunct
		isspace isupper isxdigit toascii tolower toupper`},

	// <string.h> and <strings.h>
	{"int(string, string)", builtin, "strcmp strcasecmp"},
	{"int(string, string)", 0, "strcoll"},
	{"int(string[2], string[2], size_t)", builtin, "strncmp strncasecmp"},
	{"int(pointer[2], pointer[2], size_t)", builtin, "memcmp bcmp"},
	{"pointer(int)", 0, "strerror"},
	{"size_t(out[2], string, size_t)", 0, "strxfrm"},
	{"pointer(out, string)", opaque, "strtok"}, // it writes to the string of an earlier call

	// <stdlib.h>
	{"int(int)", builtin, "abs"},
	{"long(long)", builtin, "labs"},
	{"long long(long long)", builtin, "llabs imaxabs"},
	{"struct(number, number)", 0, "div ldiv lldiv imaxdiv"},
	{"int(out, size_t, size_t)", builtin, "posix_memalign"},
	{"double(string)", 0, "atof"},
	{"int(string)", 0, "atoi"},
	{"long(string)", 0, "atol"},
	{"long long(string)", 0, "atoll"},
	{"float(string, out)", 0, "strtof"},
	{"double(string, out)", 0, "strtod"},
	{"long double(string, out)", 0, "strtold"},
	{"long(string, out, int)", 0, "strtol"},
	{"long long(string, out, int)", 0, "strtoll strtoimax"},
	{"unsigned long(string, out, int)", 0, "strtoul"},
	{"unsigned long long(string, out, int)", 0, "strtoull strtoumax"},
	{"void(unsigned)", 0, "srand srandom"},
	{"pointer(string)", 0, "getenv"},
	{"int(pointer)", 0, "atexit at_quick_exit"}, // an assumption covers the handler
	{"int(pointer, size_t)", 0, "mblen"},
	{"int(out, pointer, size_t)", 0, "mbtowc"},
	{"int(out, int)", 0, "wctomb"},
	{"size_t(out, pointer, size_t)", 0, "mbstowcs wcstombs"},
	{"size_t()", 0, "__ctype_get_mb_cur_max"},

	// <signal.h>
	{"pointer(int, pointer)", 0, "signal"}, // an assumption covers the handler

	// <stdio.h>
	{"int([stream], format, ...)", builtin, "printf"},
	{"int(stream, format, ...)", builtin, "fprintf"},
	{"int([stream], format, list)", builtin, "vprintf"},
	{"int(stream, format, list)", builtin, "vfprintf"},
	{"int(out, format, list)", builtin, "vsprintf"},
	{"int(out[1], size_t, format, list)", builtin, "vsnprintf"},
	{"int([stream], string, out...)", builtin, "scanf"},
	{"int(stream, string, out...)", builtin, "fscanf"},
	{"int(string, string, out...)", builtin, "sscanf"},
	{"int([stream], int)", builtin, "putchar"},
	{"int([stream], string)", builtin, "puts"},
	{"void([stream], pointer)", 0, "perror"},
	{"int(int, stream)", 0, "putc fputc ungetc _IO_putc"},
	{"int(string, stream)", builtin, "fputs"},
	{"int(stream)", 0, "getc fgetc _IO_getc fflush fclose feof ferror fileno"},
	{"void(stream)", 0, "clearerr rewind"},
	{"int(stream, number, int)", 0, "fseek fseeko fseeko64"},
	{"long(stream)", 0, "ftell ftello"},
	{"int(stream, out)", 0, "fgetpos fgetpos64"},
	{"int(stream, pointer)", 0, "fsetpos fsetpos64"},
	{"pointer(string, string)", 0, "fopen fopen64"},
	{"pointer(pointer, string, stream)", 0, "freopen freopen64"},
	{"pointer()", 0, "tmpfile tmpfile64"},
	{"pointer(out)", 0, "tmpnam"},
	{"int(string)", 0, "remove"},
	{"int(string, string)", 0, "rename"},
	{"void(stream, buffer)", 0, "setbuf"},
	{"void(stream, buffer, size_t)", 0, "setbuffer"},
	{"int(stream, buffer, int, size_t)", 0, "setvbuf"},
	{"pointer(buffer, size_t, string)", opaque, "fmemopen"},
	{"pointer(buffer, buffer)", opaque, "open_memstream open_wmemstream"},

	// <time.h> and <unistd.h>
	{"long(out)", 0, "time"},
	{"long()", 0, "clock"},
	{"double(long, long)", 0, "difftime"},
	{"unsigned(unsigned)", 0, "sleep"},
	{"int(unsigned)", 0, "usleep"},

	// What _FORTIFY_SOURCE makes of the functions above
	{"pointer(out, string, size_t)", builtin, "__strcpy_chk __stpcpy_chk __strcat_chk"},
	{"pointer(out, pointer, size_t, size_t)", builtin, "__memcpy_chk __mempcpy_chk __memmove_chk __strncpy_chk __stpncpy_chk __strncat_chk"},
	{"pointer(out, int, size_t, size_t)", builtin, "__memset_chk"},
	{"int([stream], int, format, ...)", builtin, "__printf_chk"},
	{"int(stream, int, format, ...)", builtin, "__fprintf_chk"},
	{"int(out, int, size_t, format, ...)", builtin, "__sprintf_chk"},
	{"int(out, size_t, int, size_t, format, ...)", builtin, "__snprintf_chk"},
	{"int([stream], int, format, list)", builtin, "__vprintf_chk"},
	{"int(stream, int, format, list)", builtin, "__vfprintf_chk"},
	{"int(out, int, size_t, format, list)", builtin, "__vsprintf_chk"},
	{"int(out, size_t, int, size_t, format, list)", builtin, "__vsnprintf_chk"},

	// gcc's own.
	{"real()", builtin | constant, "__builtin_inf __builtin_huge_val"},
	{"real(string)", builtin | constant, "__builtin_nans"},
	{"real(real, int)", builtin, "__builtin_powi"},
	{"pointer(unsigned)", builtin, "__builtin_return_address"},
	{"int(number)", builtin, "__builtin_isinf_sign"},
	{"int(number, number)", builtin | boolean, "__builtin_isunordered"},
	{"int(int, int, int, int, int, number)", builtin, "__builtin_fpclassify"},
}

// modelled is the part of the catalogue whose effects are lowered to the IR's own
// forms. The pointers that these functions get stay known to the analyses.
var modelled = []struct {
	signature string
	traits    trait
	names     string
	model     model
}{
	// <ctype.h> and <errno.h>
	{"pointer()", 0, "__ctype_b_loc", characterTable(16)},
	{"pointer()", 0, "__ctype_tolower_loc __ctype_toupper_loc", characterTable(32)},
	{"pointer()", 0, "__errno_location", (*invocation).errnoLocation},

	// <stdlib.h>
	{"pointer(size_t)", builtin, "malloc", func(c *invocation) ir.Expr { return c.onHeap(c.size(0), nil) }},
	{"pointer(size_t, size_t)", builtin, "aligned_alloc", func(c *invocation) ir.Expr { return c.onHeap(c.size(1), nil) }},
	{"pointer(size_t, size_t)", builtin, "calloc", (*invocation).calloc},
	{"pointer(heap, size_t)", builtin, "realloc", (*invocation).realloc},
	{"void(heap)", builtin, "free", func(c *invocation) ir.Expr { return c.free(c.pointer(0)) }},
	{"pointer(size_t)", builtin, "alloca", (*invocation).onStack},
	{"pointer(size_t, size_t)", builtin, "__builtin_alloca_with_align", (*invocation).onStack},

	// <string.h> and <strings.h>
	{"pointer(out[2], pointer[2], size_t)", builtin | disjoint, "memcpy", func(c *invocation) ir.Expr { return c.copy(c.pointer(0), c.pointer(1), c.size(2)) }},
	{"pointer(out[2], pointer[2], size_t)", builtin, "memmove", func(c *invocation) ir.Expr { return c.copy(c.pointer(0), c.pointer(1), c.size(2)) }},
	{"pointer(out[2], pointer[2], size_t)", builtin | disjoint, "mempcpy", func(c *invocation) ir.Expr { return c.after(c.copy(c.pointer(0), c.pointer(1), c.size(2)), c.size(2)) }},
	{"void(pointer[2], out[2], size_t)", builtin, "bcopy", func(c *invocation) ir.Expr { return c.copy(c.pointer(1), c.pointer(0), c.size(2)) }},
	{"pointer(out[2], int, size_t)", builtin, "memset", func(c *invocation) ir.Expr { return c.set(c.pointer(0), c.size(2), c.args[1].expr()) }},
	{"void(out[1], size_t)", builtin, "bzero explicit_bzero", func(c *invocation) ir.Expr { return c.set(c.pointer(0), c.size(1), integer(0)) }},
	{"size_t(string)", builtin, "strlen", func(c *invocation) ir.Expr { return c.length(0) }},
	{"size_t(string[1], size_t)", builtin, "strnlen", func(c *invocation) ir.Expr { return c.length(0) }},
	{"pointer(out, string)", builtin | disjoint, "strcpy", func(c *invocation) ir.Expr { c.putString(integer(0)); return c.pointer(0) }},
	{"pointer(out, string)", builtin | disjoint, "stpcpy", func(c *invocation) ir.Expr { return c.putString(integer(0)) }},
	{"pointer(out, string)", builtin | disjoint, "strcat", (*invocation).concatenate},
	{"pointer(out, string[2], size_t)", builtin | disjoint, "strncat", (*invocation).concatenate},
	{"pointer(out[2], string[2], size_t)", builtin | disjoint, "strncpy", func(c *invocation) ir.Expr { c.putPadded(); return c.pointer(0) }},
	{"pointer(out[2], string[2], size_t)", builtin | disjoint, "stpncpy", (*invocation).putPadded},
	{"pointer(string)", builtin, "strdup", (*invocation).duplicate},
	{"pointer(string[1], size_t)", builtin, "strndup", (*invocation).duplicate},
	{"pointer(string, int)", builtin, "strchr strrchr", (*invocation).findCharacter},
	{"pointer(string, string)", builtin, "strstr", func(c *invocation) ir.Expr { return c.find(ir.Le, c.length(0)) }},
	{"pointer(string, string)", builtin, "strpbrk", func(c *invocation) ir.Expr { return c.find(ir.Lt, c.length(0)) }},
	{"pointer(pointer[2], int, size_t)", builtin, "memchr", func(c *invocation) ir.Expr { return c.find(ir.Lt, c.size(2)) }},
	{"size_t(string, string)", builtin, "strspn strcspn", func(c *invocation) ir.Expr { return c.askUpTo(0, c.length(0)) }},

	// <stdio.h> and <unistd.h>
	{"int(out, format, ...)", builtin, "sprintf", func(c *invocation) ir.Expr { return c.print(1, nil) }},
	{"int(out[1], size_t, format, ...)", builtin, "snprintf", func(c *invocation) ir.Expr { return c.print(2, c.size(1)) }},
	{"pointer(out[1], int, stream)", 0, "fgets", (*invocation).readLine},
	{"size_t(out[1*2], size_t, size_t, stream)", 0, "fread", (*invocation).readItems},
	{"long(int, out[2], size_t)", 0, "read", (*invocation).readBytes},
	{"size_t(pointer[1*2], size_t, size_t, stream)", builtin, "fwrite", func(c *invocation) ir.Expr { return c.askUpTo(0, c.size(2)) }},
	{"long(int, pointer[2], size_t)", 0, "write", func(c *invocation) ir.Expr { return c.askUpTo(-1, c.size(2)) }},
}

// A family is the functions that have one signature.
type family struct {
	signature string
	traits    trait
	names     string
}

// A trait is what a signature cannot say of a function.
type trait uint8

const (
	builtin  trait = 1 << iota // gcc knows its type without a declaration
	boolean                    // its result is 0 or 1
	constant                   // as __builtin_NAME, it may initialise a static
	opaque                     // it may change what no argument points to
	disjoint                   // what it copies from must not overlap what it copies to
)
