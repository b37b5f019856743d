"""The panels of event trees and time windows."""
