package spec

// salsa20 follows Bernstein's "Salsa20 specification".
func salsa20() *Cipher {
	mix := func(site, target, p, q int) Step {
		return Step{target, Var(target).Xor(Var(p).Add(Var(q)).Site(site))}
	}
	quarter := func(a, b, c, d int) []Step {
		return []Step{mix(0, b, a, d), mix(1, c, b, a), mix(2, d, c, b), mix(3, a, d, c)}
	}
	return CounterMode{
		Constants: [4]int{0, 5, 10, 15},
		Key:       [8]int{1, 2, 3, 4, 11, 12, 13, 14},
		Nonce:     6,
		Counter:   8,
		Rounds: [][]Step{
			quarters(quarter, [4][4]int{{0, 4, 8, 12}, {5, 9, 13, 1}, {10, 14, 2, 6}, {15, 3, 7, 11}}),
			quarters(quarter, [4][4]int{{0, 1, 2, 3}, {5, 6, 7, 4}, {10, 11, 8, 9}, {15, 12, 13, 14}}),
		},
	}.cipher("salsa20", "Salsa20", 20, "b ^= op(a+d)", "c ^= op(b+a)", "d ^= op(c+b)", "a ^= op(d+c)")
}
