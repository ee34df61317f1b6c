"""What a paper prints, held against what its model gives."""
