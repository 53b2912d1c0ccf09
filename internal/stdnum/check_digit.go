package stdnum

// withCheckDigit completes a number. Its length tells the rule, since no two rules share one.
func withCheckDigit(body string) string {
	sum := 0
	for i := range len(body) {
		digit := int(body[i] - '0')
		switch len(body) {
		case 7: // ISSN
			sum += digit * (8 - i)
		case 9: // ISBN-10
			sum += digit * (10 - i)
		case 12: // ISBN-13
			sum += digit * (1 + i%2*2)
		default: // ORCID and ISNI, by ISO 7064 MOD 11-2
			sum = (sum + digit) * 2 % 11
		}
	}
	modulus, remainder := 11, 0
	switch len(body) {
	case 12:
		modulus = 10
	case 15:
		remainder = 1
	}
	return body + string("0123456789X"[(modulus+remainder-sum%modulus)%modulus])
}
