// Package paper reruns the experiments of Kim, Yon and Kim, "Disperse rotation
// operator DRT and use in some stream ciphers", and tests its claims.
//
// What the paper prints lives in printed.go. It is set beside computed values
// and never enters one.
package paper
