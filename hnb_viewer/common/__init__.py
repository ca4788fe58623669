"""The toolkit of both widgets: jobs, messages, Qt parts, the workspace, layers and style."""
