//go:build race

package need

const isRaceDetected = true
