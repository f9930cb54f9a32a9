//go:build !unix && !windows

package sat

import "os/exec"

func runAttached(cmd *exec.Cmd) error { return cmd.Run() }
