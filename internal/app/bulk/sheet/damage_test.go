package sheet

import (
	"strings"
	"testing"
)

func TestDamage(t *testing.T) {
	for want, changes := range map[string][]string{
		"leading zeros":  {"007>7", "0701234567>701234567", "00>0", " 007>7", "01.5>1,5"},
		"plus sign":      {"+46701234567>46701234567"},
		"trailing zeros": {"1.50>1.5", "1,50>1,5", "2.0>2", "1.10>1,1"},
		"decimal mark":   {"1.5>1,5", ".5>0.5"},
		"negative":       {"(1897)>-1897", "(1,234.50)>-1234.5"},
		"full stop":      {"1897.>1897"},
		"money":          {"$5>$5.00", "$5>5", "12 kr>12,00 kr", "£1,200>1200"},
		"into decimals":  {"1 1/2>1.5", "2 1/3>2,333333333"},
		"guards it":      {"-5>'-5", "=1+1>'=1+1", "'=a>''=a"},
		"E notation":     {"1234567890123456789>1.23457E+18", "1234567890123456789>1,2E+18", "1234567890123456789>1.23456789012346E+018", "1e3>1000", "1e3>1.00E+03", "0.00000001234>1.23E-08"},
		"after the 15th": {"1234567890123456789>1234567890123450000", "1234567890123456789>1234567890123460000"},
		"rounded":        {"59.85856412345>59.85856412"},
		"thousands":      {"1234567>1,234,567", "1234567>1\u00a0234\u00a0567", "1.500>1500", "1,234.5>1234.5"},
		"percentage":     {"50%>0.5", "7%>0,07", "50%>50.00%", "0.5>50 %"},
		"true or false":  {"true>TRUE", "true>SANT", "True>WAHR", "false>FALSKT"},
		"as a date": {
			"1897-03>1897-03-01", "1897-03>03/01/1897", "1997-03>Mar-97", "1997-03>mar-97", "1997-03>Mrz 97", "1997-03>01.03.1997",
			"3-4>04-Mar", "3-4>03-apr", "3-4>2026-03-04", "1/2>2-Jan", "1/2>01. Feb", "1.5>01. Mai", "3/97>1997-03", "SEPT2>2-Sep",
			"1997-03-04>3/4/1997", "1997-03-04>04.03.97", "1997-03-04>1997-03-04 00:00:00", "1997-03-04>March 4, 1997",
			"1997-03-04T10:30:15Z>1997-03-04 10:30", "1997-03-04 22:30:00>3/4/1997 10:30 PM",
		},
		"serial number": {"1997-03>35490", "1997-03-04>35493", "1997-03-04>34031", "1897-03-01>-1034", "3-4>46085", "10:30>0,4375", "1997-03-04T10:30:00>35493.4375"},
		"as a time":     {"09:30>9:30", "9:30>09:30:00", "21:30>9:30:00 PM", "25:30>25:30:00", "3:5>03:05"},
		"error":         {"=a>#NAME?", "-ism>#NAMN?", "- a>Err:510", "=a b>#ERROR!", "+a>#WERT!"},
		"formula":       {"=1+1>2", "+46-8-123>-85", "-ism>=-ism"},
		"lost letters":  {"Łódź>?ód?", "Dvořák Ж>Dvorák ?", "a😀>a??", "Röda>R\ufffdda"},
		"garbled":       {"Röda>RÃ¶da", "Röda>R√∂da", "Åsa>Ã…sa", "東>æ\u009d±"},
		"apostrophe":    {"'tis>tis"},
		"cut at":        {strings.Repeat("ö", 40000) + ">" + strings.Repeat("ö", 32767)},
		"": {
			"1897>1879", "1897-03>1897-04", "1897-03>1897", "1897>1897-03", "1897-03>1897-03-14", "1897-03-01>1897-03", "1897-03-04>1897-04-03",
			"1897-03-04>5/3/1897", "3-4>4-3", "3-4>3–4", "3-4>3", "3-4>3-45", "7>007", "007>008", "007>8", "1.5>1.50", "1.5>15", "1.54>1.5", "1.5>2", "1.5>1.5.1",
			"100>1000", "5>-5", "10:30>10:45", "true>false", "true>True", "Roda>Röda", "Dvořák>Dvorak", "Who>Who?", "ö>?", "a >a", " 7>7", "a>", ">7",
			"1234567890123456789>1234567890123456788", "RÃ¶da>Röda", "RÃ¶da>RÃ¶da rummet", "-5>-6", "+46 8 123>08123", "May>June",
			"(1897)>1897", "(1897)>(1898)", "()>-", "Boye.>Boye", "$5>$6", "$5>£5", "5>$5", "1 1/2>1", "1 1/0>1", "tis>'tis",
			"1997-03-04T10:30:00Z>1997-03-04", "1997-03-04T10:30:00Z>1997-03-04T10:30:00+01:00",
		},
	} {
		for _, change := range changes {
			old, now, _ := strings.Cut(change, ">")
			if got := Damage(old, now); !strings.Contains(got, want) || (want == "" && got != "") {
				t.Errorf("%.40q to %.40q: got %q, want %q", old, now, got, want)
			}
		}
	}
}

func TestSuspicious(t *testing.T) {
	for _, cell := range []string{"1.2E+18", "1,2E+18", "#NAME?", "#SAKNAS!", "########", "RÃ¶da", "Ã–stberg", "Ã…sa", "itâ€™s", "DvoÅ™ak", "Ð–Ð¸", "Â© 1897", "a\ufffd"} {
		if Suspicious(cell) == "" {
			t.Errorf("%q passed", cell)
		}
	}
	for _, cell := range []string{"", "7", "1e3", "6.02e23", "#1", "###", "#hashtag!", "Mar-97", "Who?", "SÃO PAULO", "“AMANHÃ”", "„Fuß“", "»UMEÅ«", "café…”", "«\u00a0été\u00a0»", "Åäö"} {
		if got := Suspicious(cell); got != "" {
			t.Errorf("%q %s", cell, got)
		}
	}
}

func FuzzDamage(f *testing.F) {
	f.Add("1997-03-04T10:30", "3/4/97 10:30 AM")
	f.Add("+1,234.50e3%", "Ã¶")
	f.Fuzz(func(t *testing.T, old, now string) {
		if got := Damage(old, old); got != "" {
			t.Errorf("%q, untouched, %s", old, got)
		}
		if old != "" && Suspicious(old) == "" && Suspicious(now) != "" && Damage(old, now) == "" {
			t.Errorf("%q is suspicious, but not after %q", now, old)
		}
		Damage(now, old)
	})
}
