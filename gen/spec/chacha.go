package spec

import "slices"

// chacha follows Bernstein's "ChaCha, a variant of Salsa20", which has a 64-bit
// nonce and a 64-bit counter.
func chacha() *Cipher {
	mix := func(site, sum, addend, target int) []Step {
		return []Step{{sum, Var(sum).Add(Var(addend))}, {target, Var(target).Xor(Var(sum)).Site(site)}}
	}
	quarter := func(a, b, c, d int) []Step {
		return slices.Concat(mix(0, a, b, d), mix(1, c, d, b), mix(2, a, b, d), mix(3, c, d, b))
	}
	return CounterMode{
		Constants: [4]int{0, 1, 2, 3},
		Key:       [8]int{4, 5, 6, 7, 8, 9, 10, 11},
		Counter:   12,
		Nonce:     14,
		Rounds: [][]Step{
			quarters(quarter, [4][4]int{{0, 4, 8, 12}, {1, 5, 9, 13}, {2, 6, 10, 14}, {3, 7, 11, 15}}),
			quarters(quarter, [4][4]int{{0, 5, 10, 15}, {1, 6, 11, 12}, {2, 7, 8, 13}, {3, 4, 9, 14}}),
		},
	}.cipher("chacha", "ChaCha", 20, "first op(d^a)", "first op(b^c)", "second op(d^a)", "second op(b^c)")
}
