package paper

import (
	"fmt"
	"strings"
	"testing"
)

func TestPlanSelects(t *testing.T) {
	for want, c := range map[string]struct{ ciphers, sets []string }{
		"[hc128/rot/2/7 hc128/drt/2/7]":                                      {[]string{"HC-128", "hc128"}, nil},
		"[chacha/rot/2/7 aes-ctr/control/2/7]":                               {[]string{"chacha", "AES-CTR"}, nil},
		"[salsa20/drt/2/7 salsa20/r1,r2,r3,1:1/2/7]":                         {[]string{"salsa20"}, []string{"(4, 4), (6, 2), (10, 6), (12, 4)", "paper", "r1,r2,r3,1:1"}},
		"[hc128/drt/2/7 rabbit/drt/2/7 salsa20/drt/2/7 aes-ctr/control/2/7]": {nil, []string{"paper"}},
	} {
		plan, err := NewPlan(c.ciphers, c.sets, []int{2}, []int{7, 7})
		if got := fmt.Sprint(plan.Specs()); err != nil || got != want {
			t.Errorf("NewPlan(%v) = %s, %v; want %s", c, got, err, want)
		}
	}
}

func TestDamagedPlanIsRefused(t *testing.T) {
	for want, damage := range map[string]func(*Plan){
		"no method 6":    func(p *Plan) { p.Methods[0] = 6 },
		"no run":         func(p *Plan) { p.Arms = nil },
		"no case 0":      func(p *Plan) { p.Cases[0] = 0 },
		"unknown cipher": func(p *Plan) { p.Arms[0].Cipher = "rc4" },
		"are not those":  func(p *Plan) { p.Arms[0].Operator = DRT },
	} {
		plan := fullPlan(t)
		damage(&plan)
		if _, err := Run(t.Context(), plan, Options{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
