"""The interface of a track type, and what families of types share."""
