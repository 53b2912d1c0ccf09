//go:build !race

package need

const isRaceDetected = false
