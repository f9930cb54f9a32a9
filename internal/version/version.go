// Package version tells which build of drtsearch is running.
package version

import "runtime/debug"

// release is set by the linker in builds made with make.
var release string

// String returns the release name, or else the module version that the Go
// toolchain recorded, or else "devel".
func String() string {
	if release != "" {
		return release
	}
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" && info.Main.Version != "(devel)" {
		return info.Main.Version
	}
	return "devel"
}
