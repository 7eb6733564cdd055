/* What gcc defines before it reads a file. __LP64__ or __ILP32__ comes first. */
#define __STDC__ 1
#define __STDC_HOSTED__ 1
#define __STDC_VERSION__ 201710L
#define __GNUC__ 12
#define __GNUC_MINOR__ 2
#define __GNUC_PATCHLEVEL__ 0
#define __linux__ 1
#define __linux 1
#define __gnu_linux__ 1
#define __unix__ 1
#define __unix 1
#define __ELF__ 1
#define __DATE__ "Jan  1 1970"
#define __TIME__ "00:00:00"
#define __ORDER_LITTLE_ENDIAN__ 1234
#define __ORDER_BIG_ENDIAN__ 4321
#define __ORDER_PDP_ENDIAN__ 3412
#define __BYTE_ORDER__ 1234
#define __CHAR_BIT__ 8
#define __SCHAR_MAX__ 127
#define __SHRT_MAX__ 32767
#define __INT_MAX__ 2147483647
#define __LONG_LONG_MAX__ 9223372036854775807LL
#define __SIZEOF_SHORT__ 2
#define __SIZEOF_INT__ 4
#define __SIZEOF_LONG_LONG__ 8
#define __SIZEOF_FLOAT__ 4
#define __SIZEOF_DOUBLE__ 8
#define __SIZEOF_WCHAR_T__ 4
#define __SIZEOF_PTRDIFF_T__ __SIZEOF_LONG__
#define __SIZEOF_POINTER__ __SIZEOF_LONG__
#define __SIZEOF_SIZE_T__ __SIZEOF_LONG__
#define __INT_WIDTH__ 32
#define __INTPTR_WIDTH__ __LONG_WIDTH__
#define __SIZE_WIDTH__ __LONG_WIDTH__
#define __INTPTR_MAX__ __LONG_MAX__
#define __SIZE_MAX__ (__LONG_MAX__ * 2UL + 1UL)
#define __SIZE_TYPE__ unsigned long
#define __PTRDIFF_TYPE__ long
#define __WCHAR_TYPE__ int
#ifdef __LP64__
#define _LP64 1
#define __x86_64__ 1
#define __x86_64 1
#define __amd64__ 1
#define __amd64 1
#define __LONG_WIDTH__ 64
#define __SIZEOF_LONG_DOUBLE__ 16
#define __SIZEOF_LONG__ 8
#define __LONG_MAX__ 9223372036854775807L
#else
#define __i386__ 1
#define _ILP32 1
#define __i386 1
#define __LONG_WIDTH__ 32
#define __SIZEOF_LONG_DOUBLE__ 12
#define __SIZEOF_LONG__ 4
#define __LONG_MAX__ 2147483647L
#endif

/* Any header of the C library brings this. */
#define __WORDSIZE __LONG_WIDTH__

/* gcc's syntax that the parser lacks. */
#define __extension__
#define __FUNCTION__ __func__
#define __PRETTY_FUNCTION__ __func__
#define __builtin_va_list void *
#define __builtin_va_arg(list, type) (*(type *)__builtin_va_arg(list))
#define __builtin_offsetof(type, member) ((unsigned long)&((type *)0)->member)
#define __has_attribute(name) 0
#define __has_builtin(name) 0
