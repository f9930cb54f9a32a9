package ciphers

import (
	"encoding/json"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/drtsearch/drtsearch/internal/must"
)

func TestLookupIgnoresCaseAndHyphens(t *testing.T) {
	for _, c := range All() {
		if found, err := Lookup(c.Title); found != c {
			t.Errorf("Lookup(%q) = %v, %v", c.Title, found, err)
		}
	}
	if _, err := Lookup("rc4"); err == nil || !strings.Contains(err.Error(), "salsa20, chacha, rabbit or hc128") {
		t.Errorf("got %v", err)
	}
}

func TestParamsSurviveTextAndJSON(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		c := rapid.SampledFrom(All()).Draw(t, "cipher")
		p := drawParams(t, c)
		var decoded Params
		err := json.Unmarshal(must.Get(json.Marshal(p)), &decoded)
		if err != nil || !slices.Equal(decoded, p) || !slices.Equal(must.Get(c.ParseParams(p.String())), p) {
			t.Fatalf("%v came back as %v, %v", p, decoded, err)
		}
	})
}

func TestBadParamsSayWhatIsValid(t *testing.T) {
	c := must.Get(Lookup("salsa20"))
	for text, want := range map[string]string{
		"":                "use original, paper",
		"orignal":         "use original, paper",
		"r7,r9,r13":       "takes 4 operators, not 3",
		"r7,r9,r13,3:4":   "sum must divide 32",
		"r7,r9,r13,r32":   "r1 to r31",
		"r7,r9,r13,seven": "not an operator",
	} {
		if _, err := c.ParseParams(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v", text, err)
		}
	}
}

func TestNamedSetsHaveSpecialisedCodeAndCannotBeChanged(t *testing.T) {
	for _, c := range All() {
		for i, set := range c.Named() {
			if _, ok := c.code.Named[set.Name]; !ok {
				t.Errorf("%s of %s has no specialised code: run go generate ./...", set.Name, c.Name)
			}
			clear(set.Params)
			clear(must.Get(c.ParseParams(set.Name)))
			if err := c.Validate(c.Named()[i].Params); err != nil {
				t.Errorf("a caller changed %s of %s", set.Name, c.Name)
			}
		}
	}
}

// Someone relies on each of these keystreams. Add to this list, and never change it.
func TestPermanentNamesKeepTheirSets(t *testing.T) {
	for _, c := range []struct{ cipher, name, params string }{
		{"salsa20", "drt-1", "7:9,5:3,3:13,6:2"},
		{"chacha", "drt-1", "5:3,6:10,1:3,12:4"},
		{"chacha", "drt-2", "5:3,6:10,1:3,9:7"},
		{"rabbit", "drt-1", "3:1,3:1,3:1,r16"},
		{"hc128", "drt-1", "11:5,15:1,3:13,13:3,5:11,3:5,8:8,7:9,3:5,7:9"},
		{"hc128", "drt-2", "11:5,15:1,3:13,13:3,5:11,3:5,8:8,6:2,7:9,3:5"},
	} {
		if got, _ := must.Get(Lookup(c.cipher)).Set(c.name); got.String() != c.params {
			t.Errorf("%s of %s is now %v", c.name, c.cipher, got)
		}
	}
}

func TestRecommendedIsANamedSet(t *testing.T) {
	for _, c := range All() {
		recommended, err := c.ParseParams("Recommended")
		i := slices.IndexFunc(c.Named(), func(set NamedParams) bool { return slices.Equal(set.Params, recommended) })
		// Every DRT that was found for Rabbit fails some check.
		if err != nil || i < 0 || c.Named()[i].Name == "paper" || (c.Named()[i].Name == "original") != (c.Name == "rabbit") {
			t.Errorf("%s: got %v, %v", c.Name, recommended, err)
		}
	}
}
