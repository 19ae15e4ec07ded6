"""The Streamlit controls and drawing that pages share."""
