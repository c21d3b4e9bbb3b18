//! One lottery on a cost set that is a line segment.
