"""What happens to rights between the auction and delivery."""
