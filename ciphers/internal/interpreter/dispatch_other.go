//go:build (!amd64 && !arm64) || purego

package interpreter

var routines [1][2]routine
