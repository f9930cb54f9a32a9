package search

import (
	"github.com/drtsearch/drtsearch/ciphers"
	"github.com/drtsearch/drtsearch/search/internal/scoring"
)

// scaledSamples halves the usual samples for each doubling of a design's work on one, past Salsa20's.
func scaledSamples(cipher *ciphers.Cipher, usual uint64) uint64 {
	const usualFlips, least = 128, 1 << 15
	form := cipher.Forms[0]
	work := len(form.Flips) * int(min(form.Width, 32)) * scoring.Work(form)
	for ; cipher.Design() != nil && work > usualFlips && usual > least; work /= 2 {
		usual /= 2
	}
	return usual
}

// unseenSites lists the sites of a design that the attacker's differences have not reached by the scored round.
func unseenSites(cipher *ciphers.Cipher, scored int) (sites []int) {
	if d := cipher.Design(); d != nil {
		for site, round := range d.FirstRounds {
			if round == 0 || round > scored {
				sites = append(sites, site)
			}
		}
	}
	return sites
}
