package spec_test

import (
	"fmt"

	"github.com/drtsearch/drtsearch/gen/spec"
)

func Example() {
	for _, form := range spec.Find("rabbit").Forms {
		fmt.Println(form.Name, "uses sites", spec.Sites(form.Program.Steps()))
	}
	// Output:
	// key-setup uses sites [0 1 2 3]
	// iv-setup uses sites [0 1 2]
	// next-state uses sites [0 1 2]
}
