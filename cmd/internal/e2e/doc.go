// Package e2e tests the built drtsearch binary against real signals, disks and
// schedulers. The release tag adds the slow checks of archives, installation and
// emulated processors.
package e2e
