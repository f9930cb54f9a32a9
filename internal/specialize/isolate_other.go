//go:build !unix

package specialize

import "os/exec"

func isolate(*exec.Cmd) {}
