"""The parts that the editors of event trees and fault trees share."""
