"""The floor: one control and one chart."""

import plotly.graph_objects as go
import streamlit as st

top = st.number_input("Top", value=10)
st.plotly_chart(go.Figure(go.Scatter(y=[0, top])))
