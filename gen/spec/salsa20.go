package spec

// salsa20 follows Bernstein's "Salsa20 specification".
func salsa20() *Cipher {
	return CounterMode{
		Constants: [4]int{0, 5, 10, 15},
		Key:       [8]int{1, 2, 3, 4, 11, 12, 13, 14},
		Nonce:     6,
		Counter:   8,
		Rounds:    salsa20Rounds(),
	}.cipher("salsa20", "Salsa20", 20, "b ^= op(a+d)", "c ^= op(b+a)", "d ^= op(c+b)", "a ^= op(d+c)")
}
