"""What has happened on the floor since the plan was made."""
