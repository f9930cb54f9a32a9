package main
import ("context";"github.com/drtsearch/drtsearch/ciphers")
const tableSamples = 1<<22
func writeRecommended(ctx context.Context, chosen []*ciphers.Cipher) error {return nil}
