// Package hugepage puts the start of Go's heap on huge pages, where Linux has
// them. Importing it covers the first megabytes, and Extend some more.
//
// Most runs of invar last milliseconds. On a virtual machine page faults are a
// third of that, and one huge page saves 512 of them. The package imports next
// to nothing, so it is initialised before the packages that allocate. It only
// gives the kernel advice, which changes no result if it is refused.
package hugepage
