package spec

// chacha follows Bernstein's "ChaCha, a variant of Salsa20", which has a 64-bit
// nonce and a 64-bit counter.
func chacha() *Cipher {
	return CounterMode{
		Constants: [4]int{0, 1, 2, 3},
		Key:       [8]int{4, 5, 6, 7, 8, 9, 10, 11},
		Counter:   12,
		Nonce:     14,
		Rounds:    chachaRounds(),
	}.cipher("chacha", "ChaCha", 20, "first op(d^a)", "first op(b^c)", "second op(d^a)", "second op(b^c)")
}
