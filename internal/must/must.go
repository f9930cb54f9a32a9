// Package must unwraps results that fixed input cannot spoil, above all in tests.
package must

// Get returns value, and panics on an error.
func Get[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}
