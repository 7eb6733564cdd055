//go:build !linux

package hugepage

// Extend needs Linux.
func Extend() {}
